/** The slopes at the knots that make a piecewise cubic accurate on smooth data, and free of ringing at a step. */
import { BandedMatrix } from "../maths/banded.ts";

/** Those of the not-a-knot spline (de Boor, A Practical Guide to Splines, chapter IV), limited where it would overshoot. */
export function knotSlopes(knots: Float64Array, values: Float64Array): Float64Array {
  const widths = knots.slice(1).map((knot, k) => knot - knots[k]);
  const secants = widths.map((width, k) => (values[k + 1] - values[k]) / width);
  if (secants.length === 1) return Float64Array.of(secants[0], secants[0]);
  return splineSlopes(widths, secants).map((slope, k) => limited(slope, k, widths, secants));
}

/** At knot k, of the parabola through the knots m − 1, m and m + 1. */
function parabolaSlope(k: number, m: number, h: Float64Array, s: Float64Array): number {
  const curvature = (s[m] - s[m - 1]) / (h[m - 1] + h[m]);
  return k < m ? s[m - 1] - curvature * h[m - 1] : s[m] + curvature * h[m] * (k === m ? -1 : 1);
}

function splineSlopes(h: Float64Array, s: Float64Array): Float64Array {
  const n = h.length;
  if (n === 2) return Float64Array.of(0, 1, 2).map((k) => parabolaSlope(k, 1, h, s));
  const matrix = new BandedMatrix(n + 1, 1);
  const slopes = new Float64Array(n + 1);
  const put = (row: number, column: number, value: number): void => {
    matrix.entries[matrix.indexOf(row, column)] = value;
  };
  for (let k = 1; k < n; k++) {
    const share = h[k] / (h[k - 1] + h[k]);
    put(k, k - 1, share);
    put(k, k, 2);
    put(k, k + 1, 1 - share);
    slopes[k] = 3 * (share * s[k - 1] + (1 - share) * s[k]);
  }
  for (const [end, next, outer, inner] of [
    [0, 1, 0, 1],
    [n, n - 1, n - 1, n - 2],
  ]) {
    const share = h[inner] / (h[outer] + h[inner]);
    put(end, end, share);
    put(end, next, 1);
    slopes[end] = (3 - share) * share * s[outer] + (1 - share) ** 2 * s[inner];
  }
  matrix.factor();
  matrix.solve(slopes);
  return slopes;
}

/**
 * A slope of at most three times the secants beside it keeps monotone data monotone (Fritsch and Carlson, 1980). The
 * bound is eased where three parabolas agree that the data curve, so that a smooth extremum is not flattened.
 */
function limited(slope: number, k: number, h: Float64Array, s: Float64Array): number {
  const n = h.length;
  const bend = (m: number): number => Math.sign(s[m] - s[m - 1]);
  const centre = Math.min(Math.max(k, 1), n - 1);
  const first = Math.max(1, Math.min(centre - 1, n - 3));
  const around = [first, first + 1, first + 2].filter((m) => m < n);
  const [left, right] = [s[k - 1] ?? s[k], s[k] ?? s[k - 1]];
  const curvatures = around.map((m) => Math.abs((s[m] - s[m - 1]) / (h[m - 1] + h[m])));
  const isCurved = around.every((m) => bend(m) === bend(centre));
  const slack = isCurved ? 1.5 * Math.min(...curvatures) * Math.min(h[k - 1] ?? h[k], h[k] ?? h[k - 1]) : 0;
  const lowest = Math.min(0, 3 * Math.max(left, right)) - slack;
  const highest = Math.max(0, 3 * Math.min(left, right)) + slack;
  return Math.min(Math.max(slope, lowest), highest);
}
