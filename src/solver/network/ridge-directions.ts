/** Where new ridge units should point: projection pursuit on a residual (Friedman and Stuetzle, 1981). */
import type { Points } from "../../graph/interpret.ts";
import { euclideanNorm } from "../../maths/sample-statistics.ts";
import { choleskyFactor, invertLower } from "../../maths/triangular.ts";
import { clamp, combine, dot } from "../../maths/vector.ts";

/** Of a profile along one direction: a polynomial that reaches three degrees past the network's own quadratic. */
const TERMS = 6;
/** In standard deviations. A profile is constant beyond, so that a few far points cannot decide. */
const REACH = 3;
const STARTS = { outliers: 10, refined: 2 };
const ITERATIONS = 8;

export interface Direction {
  /** Of length one. */
  readonly vector: Float64Array;
  /** The sum of squares that a function of this direction takes from the residual. */
  readonly gain: number;
}

interface Profile extends Direction {
  /** The polynomial, and its argument at each point. */
  readonly coefficients: Float64Array;
  readonly y: Float64Array;
}

/**
 * Up to `count` directions, each the best for what the earlier ones leave. The points z must be about standard, and
 * the residual free of its quadratic part. The search starts from `hints`, such as the residual's gradients, and
 * from the points where the residual is largest.
 */
export function pursueDirections(
  z: Points,
  residual: Float64Array,
  count: number,
  hints: readonly Float64Array[] = [],
): Direction[] {
  const found: Direction[] = [];
  for (let rest = residual; found.length < count; ) {
    const outliers = largestAt(rest, STARTS.outliers).map((s) => Float64Array.from(z, (values) => values[s]));
    const target = winsorised(rest);
    const starts = [...hints, ...outliers].flatMap((start) => profileAlong(z, target, start) ?? []).sort(byGain);
    const [best] = starts
      .slice(0, STARTS.refined)
      .map((start) => refine(z, target, start))
      .sort(byGain);
    if (!best) break;
    found.push({ vector: best.vector, gain: best.gain });
    rest = remainderOf(best, target).rest;
  }
  return found;
}

const byGain = (a: Direction, b: Direction): number => b.gain - a.gain;

/** The indices of the `count` values of largest magnitude. */
export function largestAt(values: Float64Array, count: number): number[] {
  const least = values.map(Math.abs).sort()[Math.max(0, values.length - count)];
  return [...values.keys()].filter((s) => Math.abs(values[s]) >= least).slice(0, count);
}

function winsorised(values: Float64Array): Float64Array {
  const limit = REACH * Math.sqrt(dot(values, values) / values.length);
  return values.map((value) => clamp(value, -limit, limit));
}

/** Gauss-Newton on the direction. With standard points its matrix is close to a multiple of the identity. */
function refine(z: Points, residual: Float64Array, start: Profile): Profile {
  let best = start;
  for (let k = 0, length = 1; k < ITERATIONS; k++) {
    const { vector, gain } = best;
    const { rest, slopes } = remainderOf(best, residual);
    const pull = rest.map((value, s) => value * slopes[s]);
    const step = Float64Array.from(z, (values) => dot(values, pull));
    const scale = length / Math.max(dot(slopes, slopes), euclideanNorm(step));
    const trial = profileAlong(z, residual, combine(vector, [scale], [step]));
    if (trial && trial.gain > gain) best = trial;
    else length /= 3;
    if (best === trial && best.gain < 1.02 * gain) break;
  }
  return best;
}

/** The least-squares polynomial in direction·z. Undefined if the points do not determine one. */
function profileAlong(z: Points, residual: Float64Array, direction: Float64Array): Profile | undefined {
  const vector = unitVector(direction);
  const y = project(new Float64Array(residual.length), z, vector, 0);
  for (let s = 0; s < y.length; s++) y[s] = clamp(y[s] / REACH, -1, 1);
  const [powers, right] = [powerSums(y, undefined, 2 * TERMS - 1), powerSums(y, residual, TERMS)];
  const gram = Float64Array.from({ length: TERMS ** 2 }, (_, k) => powers[Math.floor(k / TERMS) + (k % TERMS)]);
  const root = choleskyFactor(gram, TERMS);
  if (!root) return undefined;
  const inverse = invertLower(root, TERMS);
  const rows = Array.from(right, (_, k) => inverse.subarray(k * TERMS, (k + 1) * TERMS));
  const shares = rows.map((row) => dot(row, right));
  const coefficients = combine(new Float64Array(TERMS), shares, rows);

  return { vector, gain: dot(coefficients, right), y, coefficients };
}

/** Σ factor·yᵏ for k below `count`, four points at a time so that their products overlap. */
function powerSums(y: Float64Array, factors: Float64Array | undefined, count: number): Float64Array {
  const sums = new Float64Array(count);
  const whole = y.length - (y.length % 4);
  for (let s = 0; s < whole; s += 4) {
    let a = factors ? factors[s] : 1;
    let b = factors ? factors[s + 1] : 1;
    let c = factors ? factors[s + 2] : 1;
    let d = factors ? factors[s + 3] : 1;
    for (let k = 0; k < count; k++, a *= y[s], b *= y[s + 1], c *= y[s + 2], d *= y[s + 3]) sums[k] += a + b + (c + d);
  }
  for (let s = whole; s < y.length; s++) for (let k = 0; k < count; k++) sums[k] += (factors?.[s] ?? 1) * y[s] ** k;
  return sums;
}

/** At each point: what a profile leaves of the residual, and its slope. */
function remainderOf({ y, coefficients }: Profile, residual: Float64Array): Record<"rest" | "slopes", Float64Array> {
  const [rest, slopes] = [residual.slice(), new Float64Array(y.length)];
  for (let s = 0; s < y.length; s++) {
    let value = 0;
    let slope = 0;
    for (let k = TERMS - 1; k >= 0; k--) {
      slope = slope * y[s] + value;
      value = value * y[s] + coefficients[k];
    }
    rest[s] -= value;
    if (Math.abs(y[s]) < 1) slopes[s] = slope / REACH;
  }
  return { rest, slopes };
}

/** Fills `into` with weights·z + bias, four coordinates in each pass. */
export function project(into: Float64Array, z: Points, weights: ArrayLike<number>, bias: number): Float64Array {
  into.fill(bias);
  let i = 0;
  for (; i + 4 <= z.length; i += 4) {
    const [a, b, c, d] = [z[i], z[i + 1], z[i + 2], z[i + 3]];
    const [p, q, r, t] = [weights[i], weights[i + 1], weights[i + 2], weights[i + 3]];
    for (let s = 0; s < into.length; s++) into[s] += p * a[s] + q * b[s] + (r * c[s] + t * d[s]);
  }
  for (; i < z.length; i++) {
    const [x, weight] = [z[i], weights[i]];
    for (let s = 0; s < into.length; s++) into[s] += weight * x[s];
  }
  return into;
}

export function unitVector(vector: Float64Array): Float64Array {
  const length = euclideanNorm(vector);
  return vector.map((entry) => entry / length);
}
