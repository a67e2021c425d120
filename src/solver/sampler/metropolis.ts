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
  const usable = new Float64Array(weights.length);
  for (let s = 0; s < usable.length; s++) if (Number.isFinite(weights[s])) usable[s] = weights[s];
  const shares = allocate(usable.some(Boolean) ? usable : usable.fill(1), count, random.uniform());
  const chosen = new Uint32Array(count);
  for (let s = 0, next = 0; s < shares.length; s++) for (let copy = 0; copy < shares[s]; copy++) chosen[next++] = s;
  return pick(points, chosen);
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
    accept({ points, density }, { points: proposals, density: await target(proposals) }, domain, random);
  }
  return { points, density };
}

function accept({ points, density }: Population, proposed: Population, domain: Domain, random: Random): void {
  const inside = domain.contains(proposed.points);
  const moved = new Uint32Array(density.length);
  let count = 0;
  for (let s = 0; s < density.length; s++) {
    if (inside[s] && proposed.density[s] > random.uniform() * (density[s] || 0)) moved[count++] = s;
  }
  const sources = [proposed.density, ...proposed.points];
  for (const [i, to] of [density, ...points].entries()) {
    const from = sources[i];
    for (let k = 0; k < count; k++) to[moved[k]] = from[moved[k]];
  }
}

/** As ter Braak has it. */
const HOP_SHARE = 0.1;

function propose(points: Points, { bounds, periods }: Domain, random: Random): Points {
  const [d, count] = [points.length, points[0].length];
  // For each walker: two others, the length of its step, and a stretch along each axis.
  const stride = 3 + d;
  const draws = random.uniforms(stride * count);
  for (let at = 0; at < draws.length; at += stride) {
    const size = draws[at + 2];
    draws[at] = Math.floor(draws[at] * count);
    draws[at + 1] = Math.floor(draws[at + 1] * count);
    draws[at + 2] = size < HOP_SHARE ? 1 : (3 * (size * size)) / Math.sqrt(2 * d);
  }
  return points.map((x, i) => {
    const moved = stepped(x, draws, 3 + i);
    const period = periods[i];
    if (!bounds || !period) return moved;
    return moved.map((value) => value - Math.floor((value - bounds.lower[i]) / period) * period);
  });
}

/** Stretching each coordinate a little differently frees a population that has collapsed onto a few points. */
function stepped(x: Float64Array, draws: Float64Array, stretch: number): Float64Array {
  const moved = new Float64Array(x.length);
  const stride = draws.length / x.length;
  for (let s = 0, at = 0; s < x.length; s++, at += stride) {
    moved[s] = x[s] + draws[at + 2] * (0.9 + 0.2 * draws[at + stretch]) * (x[draws[at]] - x[draws[at + 1]]);
  }
  return moved;
}
