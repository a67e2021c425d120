/** The user's own ansatz, away from a focus: a network of one size, with one start. */
import { ZERO } from "../../graph/build.ts";
import { topologicalOrder } from "../../graph/walk.ts";
import type { Field, Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { refuse } from "../defaults/checks/refuse.ts";
import { FIXED_SIZE } from "../fixed/strategy.ts";
import type { Strategy, Task } from "../strategy.ts";
import { dependsOnSolution, linearise } from "./linearised.ts";

export function checkFormulaKeys({ network = {} }: MethodRequest): void {
  refuse((network.units ?? 1) !== 1, "network.units", "a formula has no units", "remove it");
  refuse(network.maxUnits, "network.maxUnits", "a formula has no units", "remove it");
  refuse(
    network.frozen,
    "network.frozen",
    "a formula has no features to freeze",
    "write numbers for what is to stay fixed",
  );
}

const KINKS = new Set(["abs", "min", "max", "sign", "step", "floor"]);

/** Diffusion rounds a kink off at once, unless it vanishes with the solution, as at the front of a porous medium. */
export function warnOfKinks({ problem, monitor }: Task): void {
  const isKinked = topologicalOrder(problem.ansatz?.outputs ?? []).some(
    ({ op, perSample }) => perSample && KINKS.has(op),
  );
  const diffuses = (own: Field): boolean =>
    linearise(own, problem.dimension).diffusion.some((row, i) => row[i] !== ZERO && !dependsOnSolution([row[i]]));
  if (!isKinked || !problem.fields.some(diffuses)) return;
  monitor.warn(
    "network.formula has abs, min, max or a condition. If that makes a kink or a jump, no sample sees the diffusion there, and neither does the error estimate. Smooth it by a parameter, as in sqrt(x^2 + width^2).",
  );
}

function withDefaults({ domain }: Problem, request: MethodRequest): MethodRequest {
  checkFormulaKeys(request);
  const { network, fit, sampler } = request;
  return {
    ...request,
    // Building the boundary's data in would turn the formula into another one.
    network: { type: "formula", units: 1, ...(domain.faces.length > 0 && { boundary: "penalty" }), ...network },
    fit: { replicates: 1, ...fit },
    sampler: { ...(!domain.bounds && !sampler?.lower && { type: "solution" }), ...sampler },
  };
}

export const FORMULA: Strategy = {
  ...FIXED_SIZE,
  accepts: ({ ansatz }) => ansatz !== undefined,
  resolve: (problem, request) => FIXED_SIZE.resolve(problem, withDefaults(problem, request)),
  prepare(task, request, memo) {
    warnOfKinks(task);
    return FIXED_SIZE.prepare(task, withDefaults(task.problem, request), memo);
  },
};
