/** Weighted sums of normal densities: initial conditions, Gaussian networks and sampling measures. */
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
export function allocate(weights: readonly number[], count: number, shift: number): number[] {
  const total = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  let cumulative = 0;
  let given = 0;
  return weights.map((weight, k) => {
    cumulative += Math.abs(weight) / total;
    const upTo = k === weights.length - 1 ? count : Math.min(count, Math.floor(cumulative * count + shift));
    const share = upTo - given;
    given = upTo;
    return share;
  });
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
    const diagonal = isDiagonal(part);
    for (let i = 0; i < d; i++) {
      const x = points[i].fill(part.mean[i], first, end);
      for (let j = diagonal ? i : 0; j < (diagonal ? i + 1 : d); j++) {
        const entry = part.root[diagonal ? i : i * d + j];
        const z = normals[j];
        if (entry !== 0) for (let s = first; s < end; s++) x[s] += entry * z[s];
      }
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
