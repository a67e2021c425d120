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
import { inClock, turnedRound } from "./legs.ts";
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
  if (time.end === time.start) {
    throw new InputError(`must be later than time.start or, to go backward, earlier; both are ${time.start}`, {
      path: ["time", "end"],
    });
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
      ...buildInitial(statement, domain, time, language),
      ...(boundary && { boundary }),
    };
  });
  const stated = { dimension: pde.dimension, domain, fields, form, time };
  const problem = time.end < time.start ? turnedRound(stated) : stated;
  return { problem, exact: exact?.map((node) => inClock(problem.time, node)) };
}

function statementsOf({ fields, initial, terminal, exact }: PdeConfig): Statement[] {
  if (!fields) return [{ name: SOLE_FIELD, path: ["pde"], initial, terminal, exact }];
  if (terminal !== undefined) {
    throw new InputError("in a system, each of the fields has its own terminal", { path: ["pde", "terminal"] });
  }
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
  time: TimeConfig,
  language: Language,
): Pick<Field, "initial" | "initialMixture"> {
  const key = startingKey(statement, time);
  const written = statement[key];
  if (written === undefined) {
    const hint = "Give initial: an expression in x, or gaussians. An exact solution serves too.";
    throw new InputError("there is no initial condition", { path: statement.path, hint });
  }
  const path = [...statement.path, key];
  if (typeof written === "object") {
    return buildGaussians(written.gaussians, [...path, "gaussians"], domain, language.budget);
  }
  const initial = replaceLeaf(language.scalar(written, path, "space-time"), TIME, constant(time.start));
  if (nodesOfKind([initial], "constant").every(({ value }) => Number.isFinite(value))) return { initial };
  const hint = `Choose ${time.end > time.start ? "a later" : "an earlier"} time.start.`;
  throw new InputError(`this is not finite at the start, t = ${time.start}`, { path, hint });
}

/** The key that gives a field at time.start. */
function startingKey({ initial, terminal, path }: Statement, time: TimeConfig): "initial" | "terminal" | "exact" {
  if (terminal === undefined) return initial === undefined ? "exact" : "initial";
  const place = { path: [...path, "terminal"] };
  if (initial !== undefined) throw new InputError("is another name for initial: give only one of them", place);
  if (time.end < time.start) return "terminal";
  const hint = `Write time: { start: ${time.end}, end: ${time.start} } to solve backward from it.`;
  throw new InputError("a terminal condition holds at time.start, which must then lie after time.end", {
    ...place,
    hint,
  });
}
