/** The stages of one ESDIRK step, each by simplified Newton iterations (Hairer and Wanner 1996, IV.8). */
import type { Projection } from "../../../backend/backend.ts";
import { combine } from "../../../maths/vector.ts";
import { ESDIRK4, stageTime } from "../../integrator/tableaux.ts";
import type { RidgeSolver } from "./ridge.ts";

/** Hairer and Wanner's limit, and the share of the tolerance to which they solve a stage. */
export const NEWTON = { iterations: 7, share: 0.05 };
/** An iteration that gains less than this factor is slow. */
const SLOW = 0.5;

export interface StageProblem {
  readonly t: number;
  readonly step: number;
  readonly theta: Float64Array;
  /** F and ‖r‖² for a stage's θ and θ'. */
  project(t: number, theta: Float64Array, rate: Float64Array): Promise<Projection>;
  readonly correct: RidgeSolver;
  /** The error in ∂U/∂t at which a stage is solved. */
  readonly enough: number;
  readonly isLinear: boolean;
}

export interface Stages {
  /** Up to the first that did not converge. */
  readonly rates: readonly Float64Array[];
  /** Of the last of them. */
  readonly theta: Float64Array;
  readonly converged: boolean;
  readonly contraction: number;
}

/** From the first stage's rate, and the factor by which iterations last converged. Undefined if one is not finite. */
export async function solveStages(
  { t, step, theta: start, project, correct, enough, isLinear }: StageProblem,
  first: Float64Array,
  expected: number,
): Promise<Stages | undefined> {
  const { a, diagonal } = ESDIRK4;
  const rates = [first];
  let [theta, converged, contraction] = [start, true, expected];
  for (let k = 1; k < a.length && converged; k++) {
    const time = t + step * stageTime(ESDIRK4, k);
    const weights = a[k].map((weight) => step * weight);
    const known = combine(start, weights, rates);
    let rate = extrapolated(rates, k);
    converged = false;
    for (let iteration = 0, before = Number.NaN; iteration < NEWTON.iterations && !converged; iteration++) {
      const { vector, targetSquare } = await project(time, combine(known, [diagonal * step], [rate]), rate);
      const { change, size } = await correct(vector, rate);
      if (!Number.isFinite(size)) return undefined;
      rate = combine(rate, [1], [change]);
      if (iteration > 0) contraction = size / before;
      // Directions that M hardly sees converge slowly, and gain nothing that the residual would show.
      // In a linear equation, nothing else can be slow.
      const share = isLinear && contraction > SLOW ? SLOW : NEWTON.share;
      const isSpent = iteration > 0 && size <= share * Math.sqrt(targetSquare);
      converged = Math.min(1, contraction) * size <= enough || isSpent;
      if (iteration > 0 && contraction >= 1) break;
      before = size;
    }
    rates.push(rate);
    theta = combine(known, [diagonal * step], [rate]);
  }
  return { rates, theta, converged, contraction };
}

/** A stage's rate, on the line through the two stages that are nearest to it in time. */
function extrapolated(rates: readonly Float64Array[], stage: number): Float64Array {
  if (rates.length === 1) return rates[0];
  const away = (k: number): number => stageTime(ESDIRK4, k) - stageTime(ESDIRK4, stage);
  const [near, far] = [...rates.keys()].sort((i, j) => Math.abs(away(i)) - Math.abs(away(j)));
  const share = away(near) / (away(near) - away(far));
  return combine(rates[near], [-share, share], [rates[near], rates[far]]);
}
