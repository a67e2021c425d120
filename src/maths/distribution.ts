/** A density over all space, by what can be asked of it. */
import { entropyOf, logMixture, mixtureMarginal } from "./gaussian-density.ts";
import { type Mixture, type Moments, momentsOf, placeSamples } from "./mixture.ts";
import type { Random } from "./random.ts";

export interface Distribution {
  moments(): Moments;
  /** Of the density divided by its mass. Absent, it is left to quadrature. */
  entropy?(): number;
  /** The integral over all other axes, not divided by the mass. Absent, it is left to quadrature. */
  marginal?(axis: number, positions: Float64Array): Float64Array;
  /** Independent and unweighted, one array per coordinate. */
  draw(count: number, random: Random): Float64Array[];
}

/** Where parts of negative mass make the sum negative, draws treat it as zero. */
export function mixtureDistribution(mixture: Mixture): Distribution {
  return {
    moments: () => momentsOf(mixture),
    ...(mixture.length === 1 && mixture[0].mass > 0 && { entropy: () => entropyOf(mixture[0]) }),
    marginal: (axis, positions) => mixtureMarginal(mixture, axis, positions),
    draw: (count, random) => drawByRejection(mixture, count, random),
  };
}

const BATCH = 4096;

/** Proposals come from the positive parts, which bound the sum. The draws end short if hardly any is accepted. */
function drawByRejection(mixture: Mixture, count: number, random: Random): Float64Array[] {
  const positive = mixture.filter(({ mass }) => mass > 0);
  const negative = mixture.filter(({ mass }) => mass < 0).map((part) => ({ ...part, mass: -part.mass }));
  const draws = Array.from(mixture[0].mean, () => new Float64Array(count));
  let kept = 0;
  for (let tried = 0; positive.length > 0 && kept < count && tried <= 1000 * (kept + BATCH / 100); tried += BATCH) {
    const { points, order } = propose(positive, negative.length > 0 ? BATCH : Math.min(BATCH, count), random);
    const [above, below] = negative.length > 0 ? [positive, negative].map((parts) => logMixture(parts, points)) : [];
    for (const s of order) {
      if (kept === count || (below && random.uniform() < Math.exp(below[s] - above[s]))) continue;
      for (let i = 0; i < draws.length; i++) draws[i][kept] = points[i][s];
      kept++;
    }
  }
  return draws.map((x) => x.subarray(0, kept));
}

/** The points lie part by part. Taken in `order`, they are independent. */
function propose(parts: Mixture, count: number, random: Random): { points: Float64Array[]; order: number[] } {
  const mass = parts.reduce((sum, part) => sum + part.mass, 0);
  const choices = Array.from(random.uniforms(count), (share) => {
    let [k, rest] = [0, share * mass];
    while (k < parts.length - 1 && rest >= parts[k].mass) rest -= parts[k++].mass;
    return k;
  });
  const shares = parts.map(() => 0);
  for (const k of choices) shares[k]++;
  const next = shares.map((_, k) => shares.slice(0, k).reduce((sum, share) => sum + share, 0));
  const normals = Array.from(parts[0].mean, () => random.normals(count));
  return { points: placeSamples(parts, shares, normals), order: choices.map((k) => next[k]++) };
}
