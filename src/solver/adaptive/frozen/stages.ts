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
  /** Forms and factors M at a stage, after which the earlier solvers are void. */
  relinearise(t: number, theta: Float64Array, rate: Float64Array): Promise<RidgeSolver | undefined>;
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

interface Iterated {
  readonly rate: Float64Array;
  readonly converged: boolean;
  readonly contraction: number;
}

/** From the first stage's rate, and the factor by which iterations last converged. Undefined if one is not finite. */
export async function solveStages(
  problem: StageProblem,
  first: Float64Array,
  expected: number,
): Promise<Stages | undefined> {
  const { t, step, theta: start, relinearise, isLinear } = problem;
  const { a, diagonal } = ESDIRK4;
  const rates = [first];
  let [theta, converged, contraction, correct] = [start, true, expected, problem.correct];
  for (let k = 1; k < a.length && converged; k++) {
    const time = t + step * stageTime(ESDIRK4, k);
    const weights = a[k].map((weight) => step * weight);
    const known = combine(start, weights, rates);
    const thetaFor = (rate: Float64Array): Float64Array => combine(known, [diagonal * step], [rate]);
    const project = (rate: Float64Array): Promise<Projection> => problem.project(time, thetaFor(rate), rate);
    const guess = extrapolated(rates, k);
    let found = await iterate(problem, project, correct, { rate: guess, contraction });
    if (found && !found.converged && !isLinear) {
      // Normal equations square the condition number, so a stiff problem soon outgrows the matrix of the step's start.
      const rate = found.contraction < 1 ? found.rate : guess;
      const fresh = await relinearise(time, thetaFor(rate), rate);
      if (!fresh) return undefined;
      correct = fresh;
      // How fast a fresh matrix converges says nothing of the next stage.
      found = await iterate(problem, project, correct, { rate, contraction: 1 });
      found &&= { ...found, contraction: 1 };
    }
    if (!found) return undefined;
    ({ converged, contraction } = found);
    rates.push(found.rate);
    theta = thetaFor(found.rate);
  }
  return { rates, theta, converged, contraction };
}

async function iterate(
  { enough, isLinear }: StageProblem,
  project: (rate: Float64Array) => Promise<Projection>,
  correct: RidgeSolver,
  { rate, contraction }: Omit<Iterated, "converged">,
): Promise<Iterated | undefined> {
  let converged = false;
  for (let iteration = 0, before = Number.NaN; iteration < NEWTON.iterations && !converged; iteration++) {
    const { vector, targetSquare } = await project(rate);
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
  return { rate, converged, contraction };
}

/** A stage's rate, on the line through the two stages that are nearest to it in time. */
function extrapolated(rates: readonly Float64Array[], stage: number): Float64Array {
  if (rates.length === 1) return rates[0];
  const away = (k: number): number => stageTime(ESDIRK4, k) - stageTime(ESDIRK4, stage);
  const [near, far] = [...rates.keys()].sort((i, j) => Math.abs(away(i)) - Math.abs(away(j)));
  const share = away(near) / (away(near) - away(far));
  return combine(rates[near], [-share, share], [rates[near], rates[far]]);
}
