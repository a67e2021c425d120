/** The few knots at which a table's course changes, by the method of Douglas and Peucker (1973). */
import { rangeOf } from "../maths/sample-statistics.ts";

/** Of the values' range. A narrow detail below this carries little, and a broad one cannot be missed. */
const DETAIL = 0.01;
/** Times the median deviation between neighbours, which is what noise looks like. */
const ABOVE_NOISE = 10;

/** `lines` are values along the knots. The first and the last knot are always kept. */
export function outlineOf(knots: Float64Array, lines: readonly Float64Array[]): Float64Array {
  const deviation = (first: number, k: number, last: number): number => {
    const share = (knots[k] - knots[first]) / (knots[last] - knots[first]);
    return lines.reduce((most, y) => Math.max(most, Math.abs(y[k] - y[first] - share * (y[last] - y[first]))), 0);
  };
  const range = lines.map(rangeOf).reduce((most, [lower, upper]) => Math.max(most, upper - lower), 0);
  const local = knots
    .slice(2)
    .map((_, k) => deviation(k, k + 1, k + 2))
    .sort();
  // Among a few values, what stands out is the shape and not noise.
  const noise = local.length > 100 ? local[local.length >> 1] : 0;
  const threshold = Math.max(DETAIL * range, ABOVE_NOISE * noise);
  const kept = new Set([0, knots.length - 1]);
  const chords = [[0, knots.length - 1]];
  for (const [first, last] of chords) {
    let [farthest, most] = [-1, threshold];
    for (let k = first + 1; k < last; k++) {
      const distance = deviation(first, k, last);
      if (distance > most) [farthest, most] = [k, distance];
    }
    if (farthest < 0) continue;
    // Cutting near an end, again and again, would take quadratic time.
    const cuts = [...new Set([first, farthest, last - first > 1000 ? (first + last) >> 1 : first, last])].sort(
      (a, b) => a - b,
    );
    for (const [k, cut] of cuts.slice(1).entries()) {
      kept.add(cut);
      chords.push([cuts[k], cut]);
    }
  }
  return knots.filter((_, k) => kept.has(k));
}
