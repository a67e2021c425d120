/** The nonlinear least-squares problem of one implicit stage. */
import type { RegularizedSolver } from "../galerkin/regularized.ts";
import { descend } from "../optimizer/gauss-newton.ts";
import type { Objective } from "../optimizer/objective.ts";
import { rebalance } from "./damping.ts";

export interface Stage {
  readonly x: Float64Array;
  readonly cost: number;
  /** Whether more iterations would change little. */
  readonly converged: boolean;
  /** The damping to try next. */
  readonly damping: number;
}

const ITERATIONS = 5;
/** A step is as good as the linear model promised if its cost is within this factor. */
const AGREEMENT = 1.5;

/** Damped Gauss-Newton from a good guess. It is done once a step keeps the linear model's promise. */
export async function solveStage(
  objective: Objective,
  guess: Float64Array,
  solve: RegularizedSolver,
  damping: number,
  enough: number,
): Promise<Stage> {
  let stage: Stage = { x: guess, cost: Number.NaN, converged: false, damping };
  let current = damping;
  for (let k = 0; k < ITERATIONS && !stage.converged; k++) {
    const { x, cost, step } = await descend(objective, stage.x, current, solve);
    if (!step) return { ...stage, cost, converged: Number.isFinite(cost) };
    current = step.damping;
    const converged = cost <= Math.max(enough, AGREEMENT * step.misfit);
    stage = { x, cost, converged, damping: rebalance(step, cost, enough) };
  }
  return stage;
}
