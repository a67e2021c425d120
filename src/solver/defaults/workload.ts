import type { Problem } from "../../problem/problem.ts";
import type { Method } from "../method.ts";
import { createNetwork } from "../network/create.ts";

/** What a choice of backend depends on. */
export interface Workload {
  readonly parameters: number;
  readonly samples: number;
  /** The smallest relative error that the method asks for. */
  readonly tolerance: number;
}

/** About the best that a fixed-step scheme is run for. */
const FIXED_STEP_TOLERANCE = 1e-4;

export function workloadOf(problem: Problem, method: Method): Workload {
  return {
    parameters: createNetwork(problem, method.network).parameterNames.length,
    samples: method.sampler.samples,
    tolerance: method.integrator.rtol ?? FIXED_STEP_TOLERANCE,
  };
}
