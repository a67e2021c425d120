import type { Mixture } from "./mixture.ts";
import { type Gaussian, isDiagonal } from "./mixture.ts";
import { invertLower } from "./triangular.ts";

/** The logarithm of one normal density at each point; its mass is left out. A full root must be lower triangular. */
export function logNormalDensity(gaussian: Gaussian, points: readonly Float64Array[]): Float64Array {
  const { mean, root } = gaussian;
  const [d, count] = [mean.length, points[0].length];
  const whitening = isDiagonal(gaussian) ? undefined : invertLower(root, d);
  const logs = new Float64Array(count);
  const z = new Float64Array(count);
  for (let i = 0; i < d; i++) {
    z.fill(0);
    for (let j = whitening ? 0 : i; j <= i; j++) {
      const [entry, x, centre] = [whitening ? whitening[i * d + j] : 1 / root[i], points[j], mean[j]];
      for (let s = 0; s < count; s++) z[s] += entry * (x[s] - centre);
    }
    const logScale = Math.log(Math.sqrt(2 * Math.PI) * Math.abs(root[whitening ? i * d + i : i]));
    for (let s = 0; s < count; s++) logs[s] -= logScale + 0.5 * z[s] * z[s];
  }
  return logs;
}

export function mixtureDensity(mixture: Mixture, points: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(points[0].length);
  for (const part of mixture) {
    const logs = logNormalDensity(part, points);
    for (let s = 0; s < total.length; s++) total[s] += part.mass * Math.exp(logs[s]);
  }
  return total;
}
