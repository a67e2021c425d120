/** What an axis or a colour bar covers. One run that blows up must not flatten everything else. */
import { isDrawable, type Range } from "../chart.ts";

/** Keeps the difference of two values, with room around them, from overflowing. */
const REPRESENTABLE: Range = [-1e300, 1e300];

/** Undefined if there is nothing to draw. */
export function extent(lists: readonly ArrayLike<number>[], log = false): Range | undefined {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      if (!isDrawable(list[i], log)) continue;
      low = Math.min(low, list[i]);
      high = Math.max(high, list[i]);
    }
  }
  return low <= high ? [clamp(low, REPRESENTABLE), clamp(high, REPRESENTABLE)] : undefined;
}

export const spanOf = ([low, high]: Range): number => high - low;

export const sizeOf = ([low, high]: Range): number => Math.max(-low, high);

export const clamp = (value: number, [low, high]: Range): number => Math.min(high, Math.max(low, value));

export const widened = (range: Range, share: number): Range => [
  range[0] - share * spanOf(range),
  range[1] + share * spanOf(range),
];

export const holds = (outer: Range, inner: Range): boolean => inner[0] >= outer[0] && inner[1] <= outer[1];

/** Gives a constant some room, so that its rounding errors are not blown up to fill the panel. */
export function roomy(range: Range = [0, 1]): Range {
  if (sizeOf(range) < 1e-280) return [-1, 1];
  if (spanOf(range) > 1e-5 * sizeOf(range)) return range;
  const room = 0.01 * sizeOf(range);
  return [range[0] - room, range[1] + room];
}

/** Moves each end out to a round number if that is within `share` of the span, so that it gets a tick. */
export function rounded(range: Range, share: number): Range {
  const unit = 10 ** Math.floor(Math.log10(spanOf(range) / 2));
  const near = (end: number, round: number): number => (Math.abs(round - end) <= share * spanOf(range) ? round : end);
  return [near(range[0], unit * Math.floor(range[0] / unit)), near(range[1], unit * Math.ceil(range[1] / unit))];
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** With less of every run in view, the references are no guide, as when they are zero but for round-off. */
const LEAST_IN_VIEW = 0.05;

/** All values, but no further than one span beyond those of the references, if there are any. */
export function anchoredRange(runs: readonly ArrayLike<number>[], references: readonly ArrayLike<number>[]): Range {
  const [whole, anchor] = [roomy(extent([...runs, ...references])), extent(references)];
  if (!anchor) return whole;
  const reach = Math.max(spanOf(anchor), sizeOf(anchor) / 2) || spanOf(whole);
  const near: Range = [Math.max(whole[0], anchor[0] - reach), Math.min(whole[1], anchor[1] + reach)];
  const isInView = (values: ArrayLike<number>): boolean =>
    Array.from(values).filter((value) => holds(near, [value, value])).length >= LEAST_IN_VIEW * values.length;
  return runs.some(isInView) ? near : whole;
}

const MOST_DECADES_ABOVE_TYPICAL = 4;

/** The exponents of a log axis. An error that starts from round-off has its first value left out of account. */
export function decadeRange(lists: readonly ArrayLike<number>[]): Range {
  const positive = lists.map((list) => Array.from(list).filter((value) => isDrawable(value, true)));
  const later = positive.map((list) => (list[0] < 1e-3 * list[1] ? list.slice(1) : list));
  const [low, high] = extent(later) ?? [1, 1];
  const typical = Math.max(1, extent([later.map(median)])?.[0] ?? 1);
  const top = Math.min(Math.log10(high), Math.log10(typical) + MOST_DECADES_ABOVE_TYPICAL);
  // The margin keeps a constant, such as a fixed step, off the frame.
  return [Math.floor(Math.log10(low) - 0.01), Math.ceil(top + 0.01)];
}
