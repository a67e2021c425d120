/** What a config says of a field's values: at the start and, if that is known, at all times. */
import type { Language } from "../expression/language.ts";
import { constant, TIME, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { nodesOfKind, replaceLeaf } from "../graph/walk.ts";
import type { TimeConfig } from "../schema/pde.ts";
import { InputError } from "../support/errors.ts";
import { TableFiles } from "../tables/files.ts";
import type { Domain } from "./domain/domain.ts";
import type { Statement } from "./fields.ts";
import { buildGaussians } from "./gaussians.ts";
import type { Field } from "./problem.ts";
import { fitSamples } from "./samples.ts";

export function buildExact(statements: readonly Statement[], language: Language): Node[] | undefined {
  const known = statements.find(({ exact }) => exact !== undefined);
  if (!known) return undefined;
  return statements.map(({ name, path, exact, complex }) => {
    if (exact !== undefined) return language.scalar(exact, [...path, "exact"], "space-time", complex?.part);
    const hint = "Give it for every field, or for none.";
    throw new InputError(
      `${known.complex?.name ?? known.name} has an exact solution, but ${complex?.name ?? name} has none`,
      { path, hint },
    );
  });
}

export function buildInitial(
  statement: Statement,
  domain: Domain,
  time: TimeConfig,
  language: Language,
  files = new TableFiles(),
): Pick<Field, "initial" | "initialMixture" | "initialSamples"> {
  const key = startingKey(statement, time);
  const written = statement[key];
  if (written === undefined) {
    const hint = "Give initial: an expression in x, gaussians or samples. An exact solution serves too.";
    throw new InputError("there is no initial condition", { path: statement.path, hint });
  }
  const path = [...statement.path, key];
  const part = statement.complex?.part;
  if (typeof written === "object") {
    if (part === "im") return { initial: ZERO };
    const { gaussians, samples } = written;
    if (gaussians && samples === undefined)
      return buildGaussians(gaussians, [...path, "gaussians"], domain, language.budget);
    if (gaussians || samples === undefined)
      throw new InputError("needs exactly one of gaussians and samples", { path });
    return files.read(samples, [...path, "samples"], (table) => fitSamples(table, domain));
  }
  const initial = replaceLeaf(language.scalar(written, path, "space-time", part), TIME, constant(time.start));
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
