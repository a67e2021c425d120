/** Standard normal points that leave fewer gaps than random ones: Halton's sequence (1960) with permuted digits. */
import type { Random } from "./random.ts";

function primes(count: number): number[] {
  const found: number[] = [];
  for (let n = 2; found.length < count; n++) if (found.every((prime) => n % prime !== 0)) found.push(n);
  return found;
}

/** Each digit has a random permutation of its own, without which large bases would move in step. */
function radicalInverses(base: number, count: number, random: Random): Float64Array {
  const values = new Float64Array(count);
  let size = 1;
  for (let place = 1; place < count; place *= base) {
    const keys = random.uniforms(base);
    const digits = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
    size /= base;
    for (let s = 0; s < count; s++) values[s] += size * digits[Math.floor(s / place) % base];
  }
  return values.map((value) => value + size * random.uniform());
}

/** One array per coordinate. Each point is exactly standard normal, by the map of Box and Muller. */
export function haltonNormals(d: number, count: number, random: Random): Float64Array[] {
  const uniforms = primes(d + (d % 2)).map((base) => radicalInverses(base, count, random));
  return Array.from({ length: d }, (_, i) => {
    const [radii, angles] = uniforms.slice(i - (i % 2));
    const wave = i % 2 === 0 ? Math.cos : Math.sin;
    return radii.map((share, s) => Math.sqrt(-2 * Math.log(share)) * wave(2 * Math.PI * angles[s]));
  });
}
