/** Values and integrals of Gaussians with lower triangular roots, through logarithms so that d = 200 stays in range. */
import { addColumns, subtractSquares } from "./combination.ts";
import { covarianceOf, type Gaussian, isDiagonal, type Mixture } from "./mixture.ts";
import { choleskyFactor } from "./triangular.ts";

const LOG_TWO_PI = Math.log(2 * Math.PI);
/** The exponential of less is zero. */
const UNDERFLOW = -746;

export const standardGaussian = (d: number): Gaussian => ({
  mass: 1,
  mean: new Float64Array(d),
  root: new Float64Array(d).fill(1),
});

/** Undefined if the covariance is not positive definite. The root is diagonal where the covariance is. */
export function gaussianWith(mass: number, mean: Float64Array, covariance: Float64Array): Gaussian | undefined {
  const d = mean.length;
  const root = choleskyFactor(covariance, d);
  if (!root) return undefined;
  const diagonal = root.every((entry, k) => entry === 0 || k % (d + 1) === 0);
  return { mass, mean, root: diagonal ? mean.map((_, i) => root[i * (d + 1)]) : root };
}

export function widened(gaussian: Gaussian, factor: number): Gaussian {
  return { ...gaussian, root: gaussian.root.map((entry) => factor * entry) };
}

/** The standard deviation along one axis. */
export function deviationOf(gaussian: Gaussian, axis: number): number {
  const d = gaussian.mean.length;
  if (isDiagonal(gaussian)) return Math.abs(gaussian.root[axis]);
  return Math.hypot(...gaussian.root.subarray(axis * d, (axis + 1) * d));
}

/** The logarithm of the root's determinant. */
export function logVolumeOf(gaussian: Gaussian): number {
  const stride = isDiagonal(gaussian) ? 1 : gaussian.mean.length + 1;
  return gaussian.mean.reduce((total, _, i) => total + Math.log(Math.abs(gaussian.root[i * stride])), 0);
}

/** Of the normalised density. */
export const entropyOf = (gaussian: Gaussian): number =>
  0.5 * gaussian.mean.length * (1 + LOG_TWO_PI) + logVolumeOf(gaussian);

/** The points in coordinates in which the Gaussian is standard. */
export function whiten(gaussian: Gaussian, points: readonly Float64Array[]): Float64Array[] {
  const { mean, root } = gaussian;
  const d = mean.length;
  const diagonal = isDiagonal(gaussian);
  const white = points.map((x) => x.slice());
  const against = root.map((entry) => -entry);
  for (let i = 0; i < d; i++) {
    const z = white[i];
    if (!diagonal) addColumns(z, against.subarray(i * d, i * d + i), white);
    const scale = 1 / root[diagonal ? i : i * d + i];
    const centre = mean[i];
    for (let s = 0; s < z.length; s++) z[s] = (z[s] - centre) * scale;
  }
  return white;
}

/** Of the normalised density, written into `logs`. */
export function logDensity(
  gaussian: Gaussian,
  points: readonly Float64Array[],
  logs: Float64Array = new Float64Array(points[0].length),
): Float64Array {
  const d = points.length;
  logs.fill(-0.5 * d * LOG_TWO_PI - logVolumeOf(gaussian));
  const { mean, root } = gaussian;
  if (isDiagonal(gaussian))
    subtractSquares(
      logs,
      root.map((width) => 0.5 / width ** 2),
      points,
      mean,
    );
  else subtractSquares(logs, new Float64Array(d).fill(0.5), whiten(gaussian, points), new Float64Array(d));
  return logs;
}

/** The mixture's values, each times exp(logScale). */
export function mixtureValues(
  mixture: Mixture,
  points: readonly Float64Array[],
  logScale?: Float64Array,
): Float64Array {
  const values = new Float64Array(points[0].length);
  const logs = new Float64Array(points[0].length);
  for (const part of mixture) {
    if (part.mass === 0) continue;
    logDensity(part, points, logs);
    const { mass } = part;
    for (let s = 0; s < values.length; s++) {
      const log = logScale ? logs[s] + logScale[s] : logs[s];
      if (!(log < UNDERFLOW)) values[s] += mass * Math.exp(log);
    }
  }
  return values;
}

/** The logarithm of a mixture with positive masses. */
export function logMixture(mixture: Mixture, points: readonly Float64Array[]): Float64Array {
  const largest = new Float64Array(points[0].length).fill(-Number.MAX_VALUE);
  const total = new Float64Array(largest.length);
  const logs = new Float64Array(points[0].length);
  for (const part of mixture) {
    logDensity(part, points, logs);
    const logMass = Math.log(part.mass);
    for (let s = 0; s < logs.length; s++) {
      const gap = logs[s] + logMass - largest[s];
      if (gap > 0) {
        total[s] = gap < 40 ? total[s] * Math.exp(-gap) + 1 : 1;
        largest[s] = logs[s] + logMass;
      } else if (gap > -40) total[s] += Math.exp(gap);
    }
  }
  for (let s = 0; s < logs.length; s++) largest[s] += Math.log(total[s]);
  return largest;
}

/** The integral of the mixture over all other axes, at positions along one. */
export function mixtureMarginal(mixture: Mixture, axis: number, positions: Float64Array): Float64Array {
  const projected = mixture.map((part) => ({
    mass: part.mass,
    mean: Float64Array.of(part.mean[axis]),
    root: Float64Array.of(deviationOf(part, axis)),
  }));
  return mixtureValues(projected, [positions]);
}

/** For each pair of Gaussians, the logarithm of the integral of the product of their normalised densities. */
export function logOverlaps(parts: Mixture): number[][] {
  const allDiagonal = parts.every(isDiagonal);
  const covariances = allDiagonal ? [] : parts.map(covarianceOf);

  function overlap(a: number, b: number): number {
    const d = parts[a].mean.length;
    const diagonal = isDiagonal(parts[a]) && isDiagonal(parts[b]);
    const root = diagonal
      ? parts[a].root.map((width, i) => Math.sqrt(width ** 2 + parts[b].root[i] ** 2))
      : choleskyFactor(
          covariances[a].map((entry, k) => entry + covariances[b][k]),
          d,
        );
    if (!root) return Number.NaN;
    const z = parts[a].mean.map((centre, i) => centre - parts[b].mean[i]);
    let log = -0.5 * d * LOG_TWO_PI;
    for (let i = 0; i < d; i++) {
      for (let j = 0; j < i && !diagonal; j++) z[i] -= root[i * d + j] * z[j];
      const width = root[diagonal ? i : i * d + i];
      z[i] /= width;
      log -= Math.log(width) + 0.5 * z[i] ** 2;
    }
    return log;
  }

  return parts.map((_, a) => Array.from({ length: a + 1 }, (_, b) => overlap(a, b)));
}
