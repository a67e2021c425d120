import { marquardt } from "../damping.ts";
import type { RegularizedSolver } from "../linear/tikhonov.ts";
import { Memo } from "../memo.ts";
import { descend } from "./gauss-newton.ts";
import type { Objective } from "./objective.ts";

export interface Stopping {
  readonly iterations: number;
  /** A cost at which to stop. */
  readonly enough: number;
}

interface Iterate {
  readonly x: Float64Array;
  readonly damping: number;
  /** At the start and after each iteration. */
  readonly costs: readonly number[];
}

/** It gives up when this many iterations have gained less than this share: a digit would then take thousands. */
const STALL = { iterations: 20, share: 0.02 };

/** Minimises an objective that may be restated before each iteration, given the cost so far (Marquardt 1963). */
export async function levenbergMarquardt(
  objectiveAt: (cost: number) => Objective,
  start: Float64Array,
  solve: RegularizedSolver,
  { iterations, enough }: Stopping,
  memo: Memo = new Memo(),
): Promise<Float64Array> {
  let { x, damping, costs } = memo.recall<Iterate>() ?? {
    x: start,
    damping: marquardt.first,
    costs: [await objectiveAt(0).cost(start)],
  };
  for (let k = costs.length - 1; k < iterations && costs[k] > enough; k++) {
    if (costs[k] > (1 - STALL.share) * costs[k - STALL.iterations]) break;
    const { x: moved, before, cost, step } = await descend(objectiveAt(costs[k]), x, { damping }, solve);
    if (!step) break;
    const gain = (before - cost) / Math.max(before - step.residualSquare, Number.MIN_VALUE);
    [x, damping, costs] = [moved, marquardt.afterSuccess(step.damping, gain), [...costs, cost]];
    memo.note<Iterate>({ x, damping, costs });
  }
  return x;
}
