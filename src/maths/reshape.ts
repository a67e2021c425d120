/** Changes of a Gaussian's shape. Directions are in its whitened coordinates, and a diagonal one stays diagonal. */
import { type Gaussian, isDiagonal } from "./mixture.ts";
import { dot } from "./vector.ts";

/** An offset from the mean in whitened coordinates, for a diagonal or lower triangular root. */
function whitened(gaussian: Gaussian, offset: Float64Array): Float64Array {
  const { root } = gaussian;
  const d = offset.length;
  const z = offset.slice();
  for (let i = 0; i < d; i++) {
    for (let j = 0; j < i && !isDiagonal(gaussian); j++) z[i] -= root[i * d + j] * z[j];
    z[i] /= root[isDiagonal(gaussian) ? i : i * d + i];
  }
  return z;
}

/** Mahalanobis's. */
export function squaredDistanceOf(gaussian: Gaussian, offset: Float64Array): number {
  let total = 0;
  if (isDiagonal(gaussian)) for (let i = 0; i < offset.length; i++) total += (offset[i] / gaussian.root[i]) ** 2;
  else for (const z of whitened(gaussian, offset)) total += z * z;
  return total;
}

/** The root that it returns need not be triangular. */
export function stretched(gaussian: Gaussian, direction: Float64Array, factor: number): Gaussian {
  const d = direction.length;
  const length = Math.hypot(...direction) || 1;
  const v = direction.map((entry) => entry / length);
  if (isDiagonal(gaussian))
    return { ...gaussian, root: gaussian.root.map((width, i) => width * factor ** (v[i] ** 2)) };
  const root = gaussian.root.slice();
  for (let i = 0; i < d; i++) {
    const along = dot(gaussian.root.subarray(i * d, (i + 1) * d), v);
    for (let j = 0; j < d; j++) root[i * d + j] += (factor - 1) * along * v[j];
  }
  return { ...gaussian, root };
}

/** The Gaussian with the mean and variance of the half that faces a point. */
export function halfOf(gaussian: Gaussian, point: Float64Array): Gaussian {
  const offset = point.map((x, i) => x - gaussian.mean[i]);
  const toward = whitened(gaussian, offset);
  const shift = Math.sqrt(2 / Math.PI) / (Math.hypot(...toward) || 1);
  const mean = gaussian.mean.map((centre, i) => centre + shift * offset[i]);
  return { ...stretched(gaussian, toward, Math.sqrt(1 - 2 / Math.PI)), mass: gaussian.mass / 2, mean };
}
