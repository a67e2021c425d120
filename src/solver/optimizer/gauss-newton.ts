import { combine } from "../../maths/vector.ts";
import { LEAST_DAMPING, type RegularizedSolver, type Solution } from "../galerkin/regularized.ts";
import type { Objective } from "./objective.ts";

export interface Descent {
  readonly x: Float64Array;
  readonly before: number;
  readonly cost: number;
  /** The step that was taken; absent if none lowered the cost. */
  readonly step?: Solution;
}

const RETRIES = 8;

/** One Gauss-Newton step, damped more and more until it lowers the cost. */
export async function descend(
  objective: Objective,
  x: Float64Array,
  damping: number,
  solve: RegularizedSolver,
): Promise<Descent> {
  const system = await objective.linearize(x);
  const before = system.targetSquare;
  let tried = Math.max(damping, LEAST_DAMPING);
  for (let retry = 0; retry < RETRIES && before > 0; retry++) {
    const step = solve(system, tried);
    if (!step) break;
    const moved = combine(x, [1], [step.delta]);
    const cost = await objective.cost(moved);
    if (cost < before) return { x: moved, before, cost, step };
    tried = step.damping * 4 * 2 ** retry;
  }
  return { x, before, cost: before };
}
