import type { Workload } from "../../backend/select.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Method, NetworkSettings } from "../method.ts";
import { createNetwork } from "../network/create.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";

/** About the best that a fixed-step scheme is run for. */
const FIXED_STEP_ACCURACY = 1e-4;

/** The parameters that move. */
export function unknownsOf(problem: Problem, settings: NetworkSettings): number {
  const { blocks } = createNetwork(problem, settings);
  return countEntries(settings.frozen ? coefficientBlocks(blocks) : blocks);
}

export function workloadOf(problem: Problem, method: Method): Workload {
  return {
    parameters: unknownsOf(problem, method.network),
    samples: method.sampler.samples,
    tolerance: method.integrator.rtol ?? FIXED_STEP_ACCURACY,
  };
}
