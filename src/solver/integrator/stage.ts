/** The nonlinear least-squares problem of one implicit stage. */
import { isOverdamped, iterationDamping, nextDamping, type Regularization } from "../damping.ts";
import type { RegularizedSolver } from "../linear/tikhonov.ts";
import type { Method } from "../method.ts";
import { type AdamSchedule, adam } from "../optimizer/adam.ts";
import { descend } from "../optimizer/gauss-newton.ts";
import type { Objective } from "../optimizer/objective.ts";

export interface Stage {
  readonly x: Float64Array;
  readonly cost: number;
  /** Whether more iterations would change little. */
  readonly converged: boolean;
  /** The damping to try next. */
  readonly damping: number;
}

/** Stops early at a cost that is `enough`. */
export type StageSolver = (
  objective: Objective,
  guess: Float64Array,
  regularization: Regularization,
  enough: () => number,
) => Promise<Stage>;

/** Beyond that, two steps of half the size are cheaper. */
const ITERATIONS = 5;
/** A cost within this factor of the linear model's leaves a fifth of the residual to gain, at most. */
const AGREEMENT = 1.5;

export function stageSolver(method: Method, solve: RegularizedSolver): StageSolver {
  if (method.integrator.solver === "adam") {
    return async (objective, guess, { damping }) => {
      const x = await adam(objective, guess, method.integrator as AdamSchedule);
      return { x, cost: await objective.cost(x), converged: true, damping };
    };
  }
  return async (objective, guess, regularization, enough) => {
    let [x, cost, first] = [guess, Number.NaN, regularization.damping];
    let iterations: number | undefined;
    for (let k = 0; k < ITERATIONS && !iterations; k++) {
      const damping = iterationDamping(first, k);
      const { step, ...descent } = await descend(objective, x, { ...regularization, damping }, solve);
      ({ x, cost } = descent);
      if (k === 0 && step) first = step.damping;
      if (step && cost > Math.max(enough(), AGREEMENT * step.residualSquare)) continue;
      if (isOverdamped(method, regularization.damping, first) && cost > enough()) break;
      iterations = k + 1;
    }
    const damping = nextDamping(method, first, { scheme: "implicit-solution", iterations, ample: cost <= enough() });
    return { x, cost, converged: iterations !== undefined, damping };
  };
}
