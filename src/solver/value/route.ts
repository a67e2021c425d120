/** The times at which paths stop, found with a few of them, and how far they spread. */
import { randomStream } from "../../maths/random.ts";
import { average, combine, sumOfSquares } from "../../maths/vector.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import { type Ensemble, type Move, moveTwice, startAt } from "./paths.ts";

export interface Route {
  /** From the end back to the start, with the weights of a rule for integrals over the time. */
  readonly stops: readonly { readonly t: number; readonly weight: number }[];
  /** By axis: the standard deviation that the focus and the noise give the paths. */
  readonly spread: readonly number[];
  /** The same, or where that is zero, some other length that is typical of the axis. */
  readonly scale: readonly number[];
}

const SCOUTS = 128;
/** As a share of the span. */
const SHORTEST = 1 / 1024;
const GAUSS = [0.5 + Math.sqrt(3) / 6, 0.5 - Math.sqrt(3) / 6];

export function varianceOf(values: Float64Array): number {
  const mean = average(values);
  return average(values.map((value) => (value - mean) ** 2));
}

const displacement = (from: Ensemble, to: Ensemble): Float64Array[] =>
  to.points.map((values, i) => combine(values, [-1], [from.points[i]]));

/**
 * Two Gauss points in each interval between the `edges`, which rise from the start to the end. An interval is halved
 * while the error of a step across half of it is more than `accuracy` times the step's length.
 */
export async function planRoute(
  problem: Problem,
  move: Move,
  edges: readonly number[],
  accuracy: number,
): Promise<Route> {
  const { start, end } = problem.time;
  const focus = problem.domain.focus as Focus;
  const random = randomStream(0, "route");
  const stops: Route["stops"][number][] = [];
  const injected = [...focus.variance];
  let scouts = startAt(end, focus, SCOUTS, random);
  for (const waiting = edges.slice(0, -1); waiting.length > 0; ) {
    const early = waiting[waiting.length - 1];
    const length = scouts.t - early;
    const [coarse, fine] = await moveTwice(move, [scouts, scouts], early + length / 2, random);
    const isAccurate =
      sumOfSquares(displacement(coarse, fine)) <= accuracy ** 2 * sumOfSquares(displacement(scouts, fine));
    if (!isAccurate && length > SHORTEST * (end - start)) {
      waiting.push(early + length / 2);
      continue;
    }
    stops.push(...GAUSS.map((share) => ({ t: early + share * length, weight: length / 2 })));
    const [, arrived] = await moveTwice(move, [fine, fine], early, random);
    displacement(scouts, arrived).forEach((values, i) => {
      injected[i] += varianceOf(values);
    });
    scouts = arrived;
    waiting.pop();
  }
  const travel = scouts.points.map((values, i) => Math.abs(average(values) - focus.mean[i]));
  const spread = scouts.points.map((values, i) => {
    const deviation = Math.sqrt(Math.max(injected[i], varianceOf(values)));
    return deviation > 1e-6 * (travel[i] + Math.abs(focus.mean[i])) ? deviation : 0;
  });
  const scale = spread.map((deviation, i) => deviation || travel[i] || Math.abs(focus.mean[i]) || 1);
  return { stops: [...stops, { t: start, weight: 0 }], spread, scale };
}
