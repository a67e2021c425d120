/** The nonlinear least-squares problem of one implicit stage. */
import { clamp } from "../../maths/vector.ts";
import type { RegularizedSolver } from "../galerkin/regularized.ts";
import type { IntegratorSettings } from "../method.ts";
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
  damping: number,
  enough: number,
) => Promise<Stage>;

const ITERATIONS = 5;
/** A step is as good as the linear model promised if its cost is within this factor. */
const AGREEMENT = 1.5;
/** Later iterations only mend what curvature spoiled, so each is damped this much more. */
const CAUTION = 10;
/** λ is as small as lets a stage converge in about two iterations, and no smaller than the tolerance needs. */
const ADJUSTMENT = { short: 0.7, content: 1.1, second: 1, slow: 3 };
/** Much damping holds the solution back. An adaptive scheme can shorten its step instead; a fixed one needs it. */
const RANGES = { adaptive: { least: 1e-14, most: 1e-8 }, fixed: { least: 1e-6, most: 1e-2 } };
/** The error that damping makes is in proportion to it, so a stage starts from no more than this share of `rtol`. */
const TOLERATED_DAMPING = 0.03;

export function stageSolver(settings: IntegratorSettings, solve: RegularizedSolver): StageSolver {
  if (settings.solver === "adam") {
    return async (objective, guess, damping) => {
      const x = await adam(objective, guess, settings as AdamSchedule);
      return { x, cost: await objective.cost(x), converged: true, damping };
    };
  }
  const { least, most } = RANGES[settings.step === undefined ? "adaptive" : "fixed"];
  const tolerated = clamp(TOLERATED_DAMPING * (settings.rtol ?? 1), least, most);
  return async (objective, guess, damping, enough) => {
    let [x, cost, first] = [guess, Number.NaN, damping];
    const outcome = (converged: boolean, change: number): Stage => ({
      x,
      cost,
      converged,
      damping: clamp(first * change, least, tolerated),
    });
    for (let k = 0; k < ITERATIONS; k++) {
      const { step, ...descent } = await descend(objective, x, first * CAUTION ** k, solve);
      ({ x, cost } = descent);
      if (k === 0 && step) first = step.damping;
      if (step && cost > Math.max(enough, AGREEMENT * step.misfit)) continue;
      if (first > CAUTION * Math.max(most, damping) && cost > enough) break;
      if (k > 0) return outcome(true, k === 1 ? ADJUSTMENT.second : ADJUSTMENT.slow);
      return outcome(true, cost <= enough ? ADJUSTMENT.content : ADJUSTMENT.short);
    }
    return outcome(false, ADJUSTMENT.slow);
  };
}
