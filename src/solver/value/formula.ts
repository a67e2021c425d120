/** The user's own ansatz, away from a focus: a network of one size, with one start. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { refuse } from "../defaults/checks/refuse.ts";
import { FIXED_SIZE } from "../fixed/strategy.ts";
import type { Strategy } from "../strategy.ts";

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
  prepare: (task, request, memo) => FIXED_SIZE.prepare(task, withDefaults(task.problem, request), memo),
};
