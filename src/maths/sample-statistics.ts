/** Statistics of points, stored as one array per coordinate, with or without weights. */
import type { Moments } from "./mixture.ts";
import { dot, largestMagnitude } from "./vector.ts";

export function total(values: Float64Array): number {
  let sum = 0;
  for (let s = 0; s < values.length; s++) sum += values[s];
  return sum;
}

/** The least and the greatest value, ignoring NaN. */
export function rangeOf(values: Float64Array): [number, number] {
  let [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let s = 0; s < values.length; s++) {
    if (values[s] < least) least = values[s];
    if (values[s] > greatest) greatest = values[s];
  }
  return [least, greatest];
}

/** The Euclidean norm, also where the squares would leave the range of a double. */
export function euclideanNorm(values: Float64Array): number {
  const scale = largestMagnitude(values) || 1;
  let sum = 0;
  for (let s = 0; s < values.length; s++) sum += (values[s] / scale) ** 2;
  return scale * Math.sqrt(sum);
}

/** Σ weight·(value − centre)², where a missing weight is one. */
export function squaredSpread(values: Float64Array, centre: number, weights?: Float64Array): number {
  let sum = 0;
  for (let s = 0; s < values.length; s++)
    sum += (weights ? weights[s] : 1) * ((values[s] - centre) * (values[s] - centre));
  return sum;
}

/** How many equally weighted samples these weights are worth. */
export const effectiveCount = (weights: Float64Array): number => (total(weights) / euclideanNorm(weights)) ** 2;

/** Without weights, the points share a mass of one. */
export function sampleMoments(points: readonly Float64Array[], weights?: Float64Array): Moments {
  const d = points.length;
  const count = points[0].length;
  const shares = weights ?? new Float64Array(count).fill(1 / count);
  const mass = total(shares);
  const mean = Float64Array.from(points, (x) => dot(x, shares) / mass);
  const covariance = new Float64Array(d * d);
  const weighted = new Float64Array(count);
  points.forEach((x, i) => {
    const centre = mean[i];
    for (let s = 0; s < count; s++) weighted[s] = (x[s] - centre) * shares[s];
    for (let j = 0; j <= i; j++) {
      const [y, offset] = [points[j], mean[j]];
      let sum = 0;
      for (let s = 0; s < count; s++) sum += weighted[s] * (y[s] - offset);
      covariance[i * d + j] = covariance[j * d + i] = sum / mass;
    }
  });
  return { mass, mean, covariance };
}

export function concatenate(arrays: readonly Float64Array[]): Float64Array {
  const joined = new Float64Array(arrays.reduce((length, array) => length + array.length, 0));
  let offset = 0;
  for (const array of arrays) {
    joined.set(array, offset);
    offset += array.length;
  }
  return joined;
}

/** Views of `count` equal parts. */
export function splitEvenly(values: Float64Array, count: number): Float64Array[] {
  const length = values.length / count;
  return Array.from({ length: count }, (_, k) => values.subarray(k * length, (k + 1) * length));
}
