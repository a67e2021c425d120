/** A population of Markov chains for a density that can only be evaluated. */
import type { Points } from "../../graph/interpret.ts";
import { allocate } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import type { Domain } from "../../problem/domain/domain.ts";
import { pick } from "./sampler.ts";

/** A density up to a factor. */
export type Target = (points: Points) => Promise<Float64Array>;

export interface Population {
  readonly points: Points;
  readonly density: Float64Array;
}

/** `count` of the points, each in proportion to its weight; evenly if the weights say nothing. */
export function resample(points: Points, weights: Float64Array, count: number, random: Random): Float64Array[] {
  const usable = Array.from(weights, (weight) => (Number.isFinite(weight) ? weight : 0));
  const shares = allocate(usable.some(Boolean) ? usable : usable.fill(1), count, random.uniform());
  return pick(
    points,
    shares.flatMap((copies, s) => Array<number>(copies).fill(s)),
  );
}

/**
 * Metropolis sweeps whose steps are differences of two other walkers, so they take the target's scale and shape with
 * no tuning (ter Braak 2006). A step of one whole difference hops between modes.
 */
export async function walk(
  start: Points,
  target: Target,
  domain: Domain,
  sweeps: number,
  random: Random,
): Promise<Population> {
  const points = start.map((values) => values.slice());
  const density = await target(points);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const proposals = propose(points, domain, random);
    const inside = domain.contains(proposals);
    const proposed = await target(proposals);
    for (let s = 0; s < density.length; s++) {
      if (!inside[s] || !(proposed[s] > random.uniform() * (density[s] || 0))) continue;
      density[s] = proposed[s];
      for (let i = 0; i < points.length; i++) points[i][s] = proposals[i][s];
    }
  }
  return { points, density };
}

/** As ter Braak has it. */
const HOP_SHARE = 0.1;

function propose(points: Points, { bounds, periods }: Domain, random: Random): Points {
  const [d, count] = [points.length, points[0].length];
  const proposals = points.map(() => new Float64Array(count));
  for (let s = 0; s < count; s++) {
    const [a, b] = [Math.floor(random.uniform() * count), Math.floor(random.uniform() * count)];
    const size = random.uniform();
    const length = size < HOP_SHARE ? 1 : (3 * size ** 2) / Math.sqrt(2 * d);
    for (let i = 0; i < d; i++) {
      // Stretching each coordinate a little differently frees a population that has collapsed onto a few points.
      let x = points[i][s] + length * (0.9 + 0.2 * random.uniform()) * (points[i][a] - points[i][b]);
      const period = periods[i];
      if (bounds && period) x -= Math.floor((x - bounds.lower[i]) / period) * period;
      proposals[i][s] = x;
    }
  }
  return proposals;
}
