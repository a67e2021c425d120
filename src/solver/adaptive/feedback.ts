/** Control of the global error: from the estimate, the local tolerance to go on with, or to start again with. */
import { clamp } from "../../maths/vector.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Task } from "../strategy.ts";
import { isSurging } from "./blow-up.ts";
import { estimateOf, forecastOf } from "./estimate.ts";
import type { AdaptiveState } from "./state.ts";
import { finestLocal, firstShare } from "./tolerances.ts";

export type Refinement = Pick<AdaptiveState, "share" | "restarts" | "wasCostly">;

/** With more coefficients than this a run takes many seconds, and a margin of safety has a price. */
const COSTLY = 300;
/** The estimate, over the tolerance, at which a run goes back. It is seldom off by more than a factor of two. */
const RESTART_AT = { cheap: 0.45, costly: 0.9 };
/** A cheap run goes back sooner, from this share of that on, if errors have grown so many times, and steadily. */
const FORESEEN = { share: 0.05, factor: 4, comparisons: 4 };
const MOST_RESTARTS = 4;
/** The most by which a restart divides the local tolerance. Forecasts earn trust by failures, and where digits are cheap. */
const TIGHTENING = { first: 3, later: 20, costly: 3 };
/** A costly run moves its share by this factor, up to the most, to keep its forecast within this band. */
const STEERING = { factor: 1.2, most: 0.6, low: 0.35, high: 0.6 };

export const isCostly = ({ fields }: Problem, units: number): boolean => units * fields.length > COSTLY;

function keepsAmplifying({ amplifications }: AdaptiveState): boolean {
  const factors = amplifications.slice(-1 - FORESEEN.comparisons).map(({ factor }) => factor);
  return (
    factors[FORESEEN.comparisons] > FORESEEN.factor &&
    factors.every((factor, k) => k === 0 || factor > Math.max(1, factors[k - 1]))
  );
}

/**
 * After a comparison with the companion. One more of `restarts` means that the run is to go back. `units` are the
 * scattered ones that would cost as much as the main network does.
 */
export function nextRefinement(
  { problem, times, backend }: Task,
  state: AdaptiveState,
  tolerance: number,
  { units, isFull }: { units: number; isFull: boolean },
): Refinement {
  const { main, share, restarts } = state;
  const estimate = estimateOf(state) / tolerance;
  const forecast = forecastOf(state, times[0], times[times.length - 1]) / tolerance;
  const costly = state.wasCostly || isCostly(problem, units);
  const limit = RESTART_AT[costly || problem.dimension > 1 ? "costly" : "cheap"];
  const isForeseen = !costly && keepsAmplifying(state) && estimate > FORESEEN.share * limit && forecast > 1;
  const span = problem.time.end - problem.time.start;
  const least = finestLocal(backend.epsilon) / tolerance;
  const lacksUnits = main.excess / tolerance > estimate / 2 || isFull;
  if (
    (estimate > limit || isForeseen) &&
    restarts < MOST_RESTARTS &&
    share > 2 * least &&
    !lacksUnits &&
    !isSurging(main.surge, span)
  ) {
    const most = problem.dimension === 1 ? TIGHTENING.first * TIGHTENING.later ** restarts : TIGHTENING.costly;
    const tightening = clamp(forecast / (limit / 2), 2, most);
    return {
      share: Math.max(least, Math.min(share, firstShare(problem)) / tightening),
      restarts: restarts + 1,
      wasCostly: false,
    };
  }
  // A run that has had to go back amplifies errors, and keeps its margin.
  if (!costly || restarts > 0) return { share, restarts, wasCostly: costly };
  const change = forecast < STEERING.low ? STEERING.factor : forecast > STEERING.high ? 1 / STEERING.factor : 1;
  return { share: clamp(share * change, firstShare(problem), STEERING.most), restarts, wasCostly: true };
}
