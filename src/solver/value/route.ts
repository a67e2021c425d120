/** The times at which paths stop, found with a few of them, and how far they spread. */
import { randomStream } from "../../maths/random.ts";
import { average, combine, sumOfSquares } from "../../maths/vector.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import { type Ensemble, type Evaluate, type Move, moveTwice, startAt, varianceOf } from "./paths.ts";

/** A node of a rule for integrals over the time. */
export interface Stop {
  readonly t: number;
  readonly weight: number;
}

export interface Route {
  /** From the end back to the start, which has no weight. */
  readonly stops: readonly Stop[];
  /** By axis: the standard deviation of the noise over the whole span. */
  readonly noise: readonly number[];
  /** By axis: how far the paths spread or, if they do not, some other length that is typical of it. */
  readonly scale: readonly number[];
  /** Of the integrand's mean, over the whole span. */
  readonly quadratureError: number;
}

export interface Demands {
  /** Times that no interval may straddle, rising from the start. */
  readonly knots: readonly number[];
  /** The error of a step, as a share of its length. */
  readonly accuracy: number;
  /** What will be integrated over the time, and an error that any interval may add to its mean. */
  readonly integrand?: { readonly evaluate: Evaluate; readonly allowed?: number };
}

const SCOUTS = 128;
/** Of an interval, as shares of the span. */
const [SHORTEST, LONGEST] = [2 ** -12, 0.13];
const MOST_STOPS = 2000;
/** No rule needs a smaller error than this share of the integral. */
const FINEST = 1e-5;
const ROUNDING = 1e-6;
const GAUSS = [0.5 + Math.sqrt(3) / 6, 0.5 - Math.sqrt(3) / 6];

const gaussStops = (early: number, length: number): Stop[] =>
  GAUSS.map((share) => ({ t: early + share * length, weight: length / 2 }));

const displacement = (from: Ensemble, to: Ensemble): Float64Array[] =>
  to.points.map((values, i) => combine(values, [-1], [from.points[i]]));

/**
 * The error of Gauss's rule is two fifths of its distance from Simpson's, whose outer nodes also see a jump near an
 * end. Returns it with the integral of the integrand's root mean square.
 */
async function compareRules(
  evaluate: Evaluate,
  { points }: Ensemble,
  early: number,
  length: number,
): Promise<[number, number]> {
  const simpson = [1e-9, 0.5, 1 - 1e-9].map((share, k) => ({
    t: early + share * length,
    weight: (k === 1 ? -4 : -1) * (length / 6),
  }));
  let distances: Float64Array = new Float64Array(SCOUTS);
  let size = 0;
  for (const { t, weight } of [...gaussStops(early, length), ...simpson]) {
    const values = (await evaluate(points, t))[0].map((value) => (Number.isFinite(value) ? value : 0));
    distances = combine(distances, [weight], [values]);
    size += Math.max(weight, 0) * Math.sqrt(sumOfSquares([values]) / SCOUTS);
  }
  // Around a kink the distance is large at a few points and cancels in the mean, so only what is significant counts.
  return [0.4 * Math.max(0, Math.abs(average(distances)) - 2 * Math.sqrt(varianceOf(distances) / SCOUTS)), size];
}

/** Two Gauss points in each interval. An interval is halved until it meets the demands. */
export async function planRoute(problem: Problem, move: Move, { knots, accuracy, integrand }: Demands): Promise<Route> {
  const { start, end } = problem.time;
  const focus = problem.domain.focus as Focus;
  const random = randomStream(0, "route");
  const stops: Stop[] = [];
  const injected = focus.mean.map(() => 0);
  let quadratureError = 0;
  let scouts = startAt(end, focus, SCOUTS, random);
  for (const waiting = knots.filter((t) => t < end); waiting.length > 0; ) {
    const early = waiting[waiting.length - 1];
    const length = scouts.t - early;
    const [coarse, middle] = await moveTwice(move, [scouts, scouts], early + length / 2, random);
    const [error, size] = integrand ? await compareRules(integrand.evaluate, middle, early, length) : [0, 0];
    const isTooLong =
      length > LONGEST * (end - start) ||
      sumOfSquares(displacement(coarse, middle)) > accuracy ** 2 * sumOfSquares(displacement(scouts, middle)) ||
      error > Math.max(integrand?.allowed ?? 0, FINEST * size);
    if (isTooLong && length > SHORTEST * (end - start) && stops.length + 2 * waiting.length < MOST_STOPS) {
      waiting.push(early + length / 2);
      continue;
    }
    quadratureError += error;
    stops.push(...gaussStops(early, length));
    const [, arrived] = await moveTwice(move, [middle, middle], early, random);
    const [, other] = await moveTwice(move, [middle, middle], early, random);
    // The twins differ by the noise of two half intervals.
    displacement(other, arrived).forEach((values, i) => {
      injected[i] += varianceOf(values);
    });
    scouts = arrived;
    waiting.pop();
  }
  const scale = scouts.points.map((values, i) => {
    const [centre, travel] = [Math.abs(focus.mean[i]), Math.abs(values[0] - focus.mean[i])];
    const spread = Math.sqrt(Math.max(injected[i] + focus.variance[i], varianceOf(values)));
    return (spread > ROUNDING * (centre + travel) ? spread : travel) || centre || 1;
  });
  return { stops: [...stops, { t: start, weight: 0 }], noise: injected.map(Math.sqrt), scale, quadratureError };
}
