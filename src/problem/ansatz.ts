/** The user's own network: `network.formula` in the names of `network.parameters`. */
import type { Language } from "../expression/language.ts";
import { scalar } from "../graph/build.ts";
import { topologicalOrder } from "../graph/walk.ts";
import type { MethodRequest } from "../schema/method.ts";
import { InputError } from "../support/errors.ts";
import { inClock } from "./legs.ts";
import type { Ansatz, Problem } from "./problem.ts";

const FORMULA = ["network", "formula"];
const PARAMETERS = ["network", "parameters"];
const EXAMPLE = "Write, for example, formula: a*exp(-b*x^2) and parameters: { a: 1, b: 1 }.";

export function buildAnsatz(
  network: MethodRequest["network"] = {},
  problem: Problem,
  language: Language,
): Ansatz | undefined {
  const { type, formula, parameters: starts = {} } = network;
  if (type === undefined ? formula === undefined && !network.parameters : type !== "formula") return undefined;
  if (formula === undefined) throw new InputError("there is no network.formula", { path: ["network"], hint: EXAMPLE });
  const parameters = Object.entries(starts).map(([name, start]) => ({
    name,
    start,
    leaf: scalar(`parameter ${name}`),
  }));
  if (parameters.length === 0)
    throw new InputError("a formula needs network.parameters", { path: FORMULA, hint: EXAMPLE });

  const names = [...new Set(problem.fields.map(({ name, complex }) => complex?.name ?? name))];
  const isByField = typeof formula === "object";
  const given = isByField ? Object.keys(formula) : [names[0]];
  if (given.length !== names.length || names.some((name) => !given.includes(name))) {
    const hint = `Write formula: { ${names.map((name) => `${name}: ...`).join(", ")} }.`;
    throw new InputError("there must be one formula for each field", { path: FORMULA, hint });
  }
  const extended = language.withParameters(new Map(parameters.map(({ name, leaf }) => [name, leaf])), PARAMETERS);
  const outputs = problem.fields.map(({ name: own, complex }) => {
    const name = complex?.name ?? own;
    const [text, path] = isByField ? [formula[name], [...FORMULA, name]] : [formula, FORMULA];
    return inClock(problem.time, extended.scalar(text, path, "space-time", complex?.part));
  });
  const used = new Set(topologicalOrder(outputs));
  const idle = parameters.find(({ leaf }) => !used.has(leaf));
  if (idle) throw new InputError("network.formula does not use this parameter", { path: [...PARAMETERS, idle.name] });
  return { outputs, parameters };
}
