/** Increments for Brownian paths, which need the moments of a normal variable but not its tails. */
import { erf } from "./erf.ts";
import type { Random } from "./random.ts";

const BITS = 10;
const LEVELS = 2 ** BITS;
let levels: Float64Array | undefined;

/** Equally likely values with the variance, and nearly the higher moments, of a standard normal variable. */
function normalLevels(): Float64Array {
  const density = (z: number): number => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  const quantiles = Array.from({ length: LEVELS }, (_, k) => {
    let z = 0;
    for (let round = 0; round < 20; round++) z -= (0.5 + 0.5 * erf(z / Math.SQRT2) - (k + 0.5) / LEVELS) / density(z);
    return z;
  });
  const deviation = Math.sqrt(quantiles.reduce((sum, z) => sum + z * z, 0) / LEVELS);
  return Float64Array.from(quantiles, (z) => z / deviation);
}

/** Each uniform number yields three values. */
export function fillNormal(noise: Float64Array, random: Random): void {
  levels ??= normalLevels();
  const table = levels;
  let bits = 0;
  for (let s = 0, left = 0; s < noise.length; s++, left--) {
    if (left === 0) {
      bits = (random.uniform() * LEVELS ** 3) | 0;
      left = 3;
    }
    noise[s] = table[bits & (LEVELS - 1)];
    bits >>= BITS;
  }
}
