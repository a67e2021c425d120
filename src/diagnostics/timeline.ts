/** Maps the run's saved times to the equation's, which a return trip passes twice. */
import { intervalAt } from "../maths/curve.ts";
import { equationTime } from "../problem/clock.ts";
import type { TimeSpan } from "../problem/problem.ts";

export interface Timeline {
  /** Distinct and increasing from the start. */
  readonly times: readonly number[];
  indexOf(clock: number): number | undefined;
}

export function createTimeline(time: TimeSpan, clocks: readonly number[]): Timeline {
  // Mirrored times differ from the ones on the way out by rounding.
  const slack = 16 * Number.EPSILON * Math.max(Math.abs(time.start), Math.abs(time.end));
  const find = (sorted: readonly number[], t: number): number | undefined => {
    const index = intervalAt(sorted, t + slack);
    return Math.abs(sorted[index] - t) <= slack ? index : undefined;
  };
  const outward = [time.start, ...clocks.filter((clock) => clock > time.start && clock <= time.end)];
  const back = clocks.filter((clock) => clock > time.end).map((clock) => equationTime(time, clock));
  const times = [...outward, ...back.filter((t) => find(outward, t) === undefined)].sort((a, b) => a - b);
  return { times, indexOf: (clock) => find(times, equationTime(time, clock)) };
}
