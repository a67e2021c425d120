/** Weighted sums of normal densities: initial conditions, Gaussian networks and sampling measures. */
import { addColumns } from "./combination.ts";
import type { Random } from "./random.ts";

export interface Gaussian {
  /** The integral over all space; may be negative. */
  readonly mass: number;
  readonly mean: Float64Array;
  /** A square root S of the covariance S Sᵀ: d standard deviations, or a row-major d × d triangular matrix. */
  readonly root: Float64Array;
}

export type Mixture = readonly Gaussian[];

export const isDiagonal = ({ mean, root }: Gaussian): boolean => root.length === mean.length;

/** Row-major, d × d. */
export function covarianceOf(gaussian: Gaussian): Float64Array {
  const { root } = gaussian;
  const d = gaussian.mean.length;
  const covariance = new Float64Array(d * d);
  for (let i = 0; i < d; i++) {
    if (isDiagonal(gaussian)) {
      covariance[i * d + i] = root[i] ** 2;
      continue;
    }
    for (let j = 0; j < d; j++) for (let k = 0; k < d; k++) covariance[i * d + j] += root[i * d + k] * root[j * d + k];
  }
  return covariance;
}

export interface Moments {
  readonly mass: number;
  /** Of the mixture divided by its mass, as is the covariance. */
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
}

export function momentsOf(mixture: Mixture): Moments {
  const d = mixture[0].mean.length;
  const mass = mixture.reduce((total, part) => total + part.mass, 0);
  const mean = new Float64Array(d);
  for (const part of mixture) for (let i = 0; i < d; i++) mean[i] += (part.mass / mass) * part.mean[i];
  const covariance = new Float64Array(d * d);
  for (const part of mixture) {
    const own = covarianceOf(part);
    const offset = part.mean.map((value, i) => value - mean[i]);
    for (let i = 0; i < d; i++) {
      for (let j = 0; j < d; j++)
        covariance[i * d + j] += (part.mass / mass) * (own[i * d + j] + offset[i] * offset[j]);
    }
  }
  return { mass, mean, covariance };
}

/** Splits `count` samples in proportion to |weights|, without bias: each share is off by less than one. */
export function allocate(weights: ArrayLike<number>, count: number, shift: number): number[] {
  let total = 0;
  for (let k = 0; k < weights.length; k++) total += Math.abs(weights[k]);
  const shares: number[] = [];
  for (let k = 0, cumulative = 0, given = 0; k < weights.length; k++) {
    cumulative += Math.abs(weights[k]) / total;
    const upTo = k === weights.length - 1 ? count : Math.min(count, Math.floor(cumulative * count + shift));
    shares.push(upTo - given);
    given = upTo;
  }
  return shares;
}

/** Maps standard normal points to the mixture: the first `shares[0]` to its first part, and so on. */
export function placeSamples(
  mixture: Mixture,
  shares: readonly number[],
  normals: readonly Float64Array[],
): Float64Array[] {
  const d = normals.length;
  const points = normals.map((values) => new Float64Array(values.length));
  let first = 0;
  mixture.forEach((part, k) => {
    const end = first + shares[k];
    for (let i = 0; i < d; i++) {
      const x = points[i].fill(part.mean[i], first, end);
      if (isDiagonal(part)) addColumns(x, part.root.subarray(i, i + 1), [normals[i]], first, end);
      else addColumns(x, part.root.subarray(i * d, (i + 1) * d), normals, first, end);
    }
    first = end;
  });
  return points;
}

/** Samples of the mixture with weights |mass|, one array per coordinate, ordered by part. */
export function sampleMixture(mixture: Mixture, count: number, random: Random): Float64Array[] {
  const masses = mixture.map((part) => part.mass);
  const normals = Array.from(mixture[0].mean, () => random.normals(count));
  return placeSamples(mixture, allocate(masses, count, random.uniform()), normals);
}
