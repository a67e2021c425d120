/** From the `pde` and `time` sections of a config to a Problem. */
import type { Language } from "../expression/language.ts";
import { constant, TIME } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { nodesOfKind, replaceLeaf } from "../graph/walk.ts";
import type { FieldConfig, PdeConfig, TimeConfig } from "../schema/pde.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import type { Domain } from "./domain/domain.ts";
import { buildBoundary, buildDomain, commonBoundary, missingBoundary } from "./domain.ts";
import { SOLE_FIELD } from "./fields.ts";
import { buildEquation } from "./forms.ts";
import { buildGaussians } from "./gaussians.ts";
import type { Field, Problem } from "./problem.ts";

/** What a config says of one field, besides its equation. */
interface Statement extends Omit<FieldConfig, "rhs"> {
  readonly name: string;
  readonly path: KeyPath;
}

export function buildProblem(
  pde: PdeConfig,
  time: TimeConfig,
  language: Language,
): { problem: Problem; exact?: Node[] } {
  if (!(time.end > time.start)) {
    throw new InputError(`must be later than time.start, which is ${time.start}`, { path: ["time", "end"] });
  }
  const domain = buildDomain(pde.domain, pde.dimension);
  const { form, rhs } = buildEquation(pde, language);
  const statements = statementsOf(pde);
  const exact = buildExact(statements, language);
  const common = commonBoundary(pde, language);
  const fields = statements.map((statement, k): Field => {
    const { name, path } = statement;
    const boundary = buildBoundary(statement.boundary, [...path, "boundary"], domain.type, language) ?? common;
    if (domain.type === "box" && !boundary) throw missingBoundary(name);
    return {
      name,
      rhs: rhs[k],
      ...buildInitial(statement, domain, time.start, language),
      ...(boundary && { boundary }),
    };
  });
  return { problem: { dimension: pde.dimension, domain, fields, form, time }, exact };
}

function statementsOf({ fields, initial, exact }: PdeConfig): Statement[] {
  if (!fields) return [{ name: SOLE_FIELD, path: ["pde"], initial, exact }];
  return Object.entries(fields).map(([name, written]) => ({ ...written, name, path: ["pde", "fields", name] }));
}

function buildExact(statements: readonly Statement[], language: Language): Node[] | undefined {
  const known = statements.find(({ exact }) => exact !== undefined);
  if (!known) return undefined;
  return statements.map(({ name, path, exact }) => {
    if (exact !== undefined) return language.scalar(exact, [...path, "exact"], "space-time");
    const hint = "Give it for every field, or for none.";
    throw new InputError(`${known.name} has an exact solution, but ${name} has none`, { path, hint });
  });
}

function buildInitial(
  statement: Statement,
  domain: Domain,
  start: number,
  language: Language,
): Pick<Field, "initial" | "initialMixture"> {
  const written = statement.initial ?? statement.exact;
  if (written === undefined) {
    const hint = "Give initial: an expression in x, or gaussians. An exact solution serves too.";
    throw new InputError("there is no initial condition", { path: statement.path, hint });
  }
  const path = [...statement.path, statement.initial === undefined ? "exact" : "initial"];
  if (typeof written === "object") {
    return buildGaussians(written.gaussians, [...path, "gaussians"], domain, language.budget);
  }
  const initial = replaceLeaf(language.scalar(written, path, "space-time"), TIME, constant(start));
  if (nodesOfKind([initial], "constant").every(({ value }) => Number.isFinite(value))) return { initial };
  throw new InputError(`this is not finite at the start, t = ${start}`, { path, hint: "Choose a later time.start." });
}
