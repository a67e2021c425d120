/** Matches the times that people ask for to the times that a run saved. */
import { clockOf, userTime } from "../../problem/clock.ts";
import { InputError } from "../../support/errors.ts";
import type { StoredRun } from "./open.ts";

/** Ten printed digits, or a sum of many steps, stay within this. */
const ROUNDING = 1e-9;

/** The saved times on either side of `t`, by index; one at either end. */
function neighbours(times: readonly number[], t: number): number[] {
  let below = -1;
  let above = times.length;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (times[middle] <= t) below = middle;
    else above = middle;
  }
  return [below, above].filter((index) => index >= 0 && index < times.length);
}

export function savedIndex(times: readonly number[], t: number): number | undefined {
  const gap = (index: number): number => Math.abs(times[index] - t);
  const nearest = neighbours(times, t).reduce((best, index) => (gap(index) < gap(best) ? index : best));
  const span = times[times.length - 1] - times[0];
  // Far from t = 0, the spacing of the saved times may be below the rounding of ten digits.
  const tolerance = Math.min(ROUNDING * Math.max(Math.abs(t), span), (0.01 * span) / times.length);
  return gap(nearest) <= Math.max(tolerance, 4 * Number.EPSILON * Math.abs(t)) ? nearest : undefined;
}

/** `source` names the place that asks for `t`. */
export function indexOfTime({ clocks, problem: { time } }: StoredRun, t: number, source: () => string): number {
  const index = savedIndex(clocks, clockOf(time, t));
  if (index !== undefined) return index;
  const shown = (at: number): number => userTime(time, clocks.at(at) as number);
  const nearest = neighbours(clocks, clockOf(time, t)).map(shown);
  const named = nearest.length > 1 ? `times are ${nearest.join(" and ")}` : `time is ${nearest[0]}`;
  throw new InputError(`${source()}: t = ${t} was not saved; the nearest saved ${named}`, {
    hint: `The run holds t = ${shown(0)} to ${shown(-1)}. The setting output.every says which times are saved.`,
  });
}
