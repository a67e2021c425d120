import { combine } from "../../maths/vector.ts";
import { marquardt, type Regularization } from "../damping.ts";
import type { RegularizedSolver, Solution } from "../linear/tikhonov.ts";
import type { Objective } from "./objective.ts";

export interface Descent {
  readonly x: Float64Array;
  readonly before: number;
  readonly cost: number;
  /** The step that was taken; absent if none lowered the cost. */
  readonly step?: Solution;
}

/** By then λ has grown by thirteen orders. */
const RETRIES = 8;

/** One Gauss-Newton step, damped more and more until it lowers the cost (Levenberg 1944). */
export async function descend(
  objective: Objective,
  x: Float64Array,
  regularization: Regularization,
  solve: RegularizedSolver,
): Promise<Descent> {
  const system = await objective.linearize(x);
  const before = system.targetSquare;
  let damping = marquardt.usable(regularization.damping);
  for (let retry = 0; retry < RETRIES && before > 0; retry++) {
    const step = await solve(system, { ...regularization, damping });
    if (!step) break;
    const moved = combine(x, [1], [step.delta]);
    const cost = await objective.cost(moved);
    if (cost < before) return { x: moved, before, cost, step };
    damping = marquardt.afterFailure(step.damping, retry);
  }
  return { x, before, cost: before };
}
