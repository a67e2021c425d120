import type { RegularizedSolver } from "../galerkin/regularized.ts";
import { descend } from "./gauss-newton.ts";
import type { Objective } from "./objective.ts";

export interface Stopping {
  readonly iterations: number;
  /** A cost at which to stop. */
  readonly enough: number;
}

const FIRST_DAMPING = 1e-3;
/** It gives up when this many iterations have lowered the cost by less than this share. */
const STALL = { iterations: 20, share: 0.02 };

/** Minimises an objective that may be restated before each iteration, given the cost so far. */
export async function levenbergMarquardt(
  objectiveAt: (cost: number) => Objective,
  start: Float64Array,
  solve: RegularizedSolver,
  { iterations, enough }: Stopping,
): Promise<Float64Array> {
  let x = start;
  let damping = FIRST_DAMPING;
  const costs = [await objectiveAt(0).cost(x)];
  for (let k = 0; k < iterations && costs[k] > enough; k++) {
    const { x: moved, before, cost, step } = await descend(objectiveAt(costs[k]), x, damping, solve);
    if (!step) break;
    x = moved;
    costs.push(cost);
    if (cost > (1 - STALL.share) * costs[k + 1 - STALL.iterations]) break;
    // Nielsen's rule: trust the linear model more, the more of its promise came true.
    const gain = (before - cost) / Math.max(before - step.misfit, Number.MIN_VALUE);
    damping = step.damping * Math.max(0.2, 1 - (2 * gain - 1) ** 3);
  }
  return x;
}
