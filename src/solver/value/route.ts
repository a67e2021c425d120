/** The times at which paths stop, found with a few of them, and how far they spread. */
import { randomStream } from "../../maths/random.ts";
import { average, combine, sumOfSquares } from "../../maths/vector.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import { type Ensemble, type Evaluate, type Move, moveTwice, startAt } from "./paths.ts";

/** A node of a rule for integrals over the time. */
export interface Stop {
  readonly t: number;
  readonly weight: number;
}

export interface Route {
  /** From the end back to the start, which has no weight. */
  readonly stops: readonly Stop[];
  /** By axis: the standard deviation that the focus and the noise give the paths. */
  readonly spread: readonly number[];
  /** The same, or where that is zero, some other length that is typical of the axis. */
  readonly scale: readonly number[];
}

export interface Demands {
  /** Times that no interval may straddle, rising from the start. */
  readonly knots: readonly number[];
  /** The error of a step, as a share of its length. */
  readonly accuracy: number;
  /** What will be integrated over the time, and the error that one interval may add to its mean. */
  readonly integrand?: { readonly evaluate: Evaluate; readonly allowed: number };
}

const SCOUTS = 128;
/** Of an interval, as shares of the span. */
const [SHORTEST, LONGEST] = [2 ** -12, 0.13];
const MOST_STOPS = 2000;
const GAUSS = [0.5 + Math.sqrt(3) / 6, 0.5 - Math.sqrt(3) / 6];

export function varianceOf(values: Float64Array): number {
  const mean = average(values);
  return average(values.map((value) => (value - mean) ** 2));
}

const gaussStops = (early: number, length: number): Stop[] =>
  GAUSS.map((share) => ({ t: early + share * length, weight: length / 2 }));

const displacement = (from: Ensemble, to: Ensemble): Float64Array[] =>
  to.points.map((values, i) => combine(values, [-1], [from.points[i]]));

/** Gauss's rule against Simpson's, whose outer nodes see a jump that lies near an end. */
async function quadratureError(
  evaluate: Evaluate,
  { points }: Ensemble,
  early: number,
  length: number,
): Promise<number> {
  const simpson = [1e-9, 0.5, 1 - 1e-9].map((share, k) => ({
    t: early + share * length,
    weight: (k === 1 ? -4 : -1) * (length / 6),
  }));
  let error = 0;
  for (const { t, weight } of [...gaussStops(early, length), ...simpson]) {
    error += weight * average((await evaluate(points, t))[0].map((value) => value || 0));
  }
  return Math.abs(error);
}

/** Two Gauss points in each interval. An interval is halved until it meets the demands. */
export async function planRoute(problem: Problem, move: Move, { knots, accuracy, integrand }: Demands): Promise<Route> {
  const { start, end } = problem.time;
  const focus = problem.domain.focus as Focus;
  const random = randomStream(0, "route");
  const stops: Stop[] = [];
  const injected = [...focus.variance];
  let scouts = startAt(end, focus, SCOUTS, random);
  for (const waiting = knots.filter((t) => t < end); waiting.length > 0; ) {
    const early = waiting[waiting.length - 1];
    const length = scouts.t - early;
    const [coarse, middle] = await moveTwice(move, [scouts, scouts], early + length / 2, random);
    const isTooLong =
      length > LONGEST * (end - start) ||
      sumOfSquares(displacement(coarse, middle)) > accuracy ** 2 * sumOfSquares(displacement(scouts, middle)) ||
      (integrand && (await quadratureError(integrand.evaluate, middle, early, length)) > integrand.allowed);
    if (isTooLong && length > SHORTEST * (end - start) && stops.length + 2 * waiting.length < MOST_STOPS) {
      waiting.push(early + length / 2);
      continue;
    }
    stops.push(...gaussStops(early, length));
    const [, arrived] = await moveTwice(move, [middle, middle], early, random);
    displacement(scouts, arrived).forEach((values, i) => {
      injected[i] += varianceOf(values.filter(Number.isFinite)) || 0;
    });
    scouts = arrived;
    waiting.pop();
  }
  const arrivals = scouts.points.map((values) => values.filter(Number.isFinite));
  const travel = arrivals.map((values, i) => Math.abs(average(values) - focus.mean[i]));
  const spread = arrivals.map((values, i) => {
    const deviation = Math.sqrt(Math.max(injected[i], varianceOf(values)));
    return deviation > 1e-6 * (travel[i] + Math.abs(focus.mean[i])) ? deviation : 0;
  });
  const scale = spread.map((deviation, i) => deviation || travel[i] || Math.abs(focus.mean[i]) || 1);
  return { stops: [...stops, { t: start, weight: 0 }], spread, scale };
}
