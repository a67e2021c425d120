/** Finds where a function on all of space lives, by probing at every scale and then sampling from it. */
import type { Points } from "../../graph/interpret.ts";
import type { Random } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { allOfSpace, type Domain } from "../../problem/domain/domain.ts";
import { type Population, resample, type Target, walk } from "./metropolis.ts";

const SCALES = { smallest: 1e-4, largest: 1e4 };
/** Lengths in SI units can be far smaller. Those are probed if the usual ones hit the target too seldom to start from. */
const MICROSCOPIC = { smallest: 1e-12, largest: 1e-4, probes: 2000, hits: 100 };
/** A walker straggles if its log-density is this far below the median, beyond the spread that the dimension gives. */
const STRAGGLING = 10;
const PROBES = 40_000;
/** The target is raised to these powers in turn, so that walkers find every bump before they settle. */
const TEMPERING = [0.01, 0.03, 0.1, 0.3, 0.6, 1];

/** Points at every distance from the origin; half of them near the diagonal, where people tend to put things. */
function multiscaleProbes(
  dimension: number,
  count: number,
  { smallest, largest }: typeof SCALES,
  random: Random,
): Float64Array[] {
  const scaleAt = (share: number): number => smallest * (largest / smallest) ** share;
  const [spreads, offsets] = [random.uniforms(count), new Float64Array(count)];
  for (let s = 0; s < count; s++) {
    spreads[s] = scaleAt(spreads[s]);
    if (s % 2 > 0) offsets[s] = scaleAt(random.uniform()) * random.normal();
  }
  return Array.from({ length: dimension }, () => {
    const x = random.normals(count);
    for (let s = 0; s < x.length; s++) x[s] = offsets[s] + spreads[s] * x[s];
    return x;
  });
}

function raised(values: Float64Array, power: number): Float64Array {
  const powers = values.slice();
  if (power !== 1) for (let s = 0; s < powers.length; s++) if (powers[s] !== 0) powers[s] **= power;
  return powers;
}

/** Samples in proportion to the target; undefined if it vanishes at every probe or does not decay. */
export async function locate(
  target: Target,
  dimension: number,
  count: number,
  random: Random,
): Promise<Points | undefined> {
  const probe = async (
    count: number,
    scales: typeof SCALES,
  ): Promise<{ probes: Points; values: Float64Array; hits: number }> => {
    const probes = multiscaleProbes(dimension, count, scales, random);
    const values = await target(probes);
    return { probes, values, hits: values.reduce((hits, value) => hits + Number(value > 0), 0) };
  };
  const usual = await probe(PROBES, SCALES);
  const small = usual.hits < MICROSCOPIC.hits ? await probe(MICROSCOPIC.probes, MICROSCOPIC) : usual;
  const { probes, values, hits } = small.hits > usual.hits ? small : usual;
  if (hits === 0) return undefined;
  // Algebraic tails have no integral once they are tempered.
  for (const powers of [TEMPERING, [1]]) {
    const points = await settle(target, probes, values, allOfSpace(dimension), count, random, powers);
    if (points.every((x) => largestMagnitude(x) < 100 * SCALES.largest)) return points;
  }
  return undefined;
}

/** Moves probes, at which the target has these values, until they are samples of it. */
export async function settle(
  target: Target,
  probes: Points,
  values: Float64Array,
  domain: Domain,
  count: number,
  random: Random,
  powers: readonly number[] = TEMPERING,
): Promise<Points> {
  let points: Points = resample(probes, raised(values, powers[0]), count, random);
  for (const power of powers) {
    const tempered: Target = async (x) => raised(await target(x), power);
    const sweeps = 20 + 5 * probes.length;
    points = withoutStragglers(await walk(points, tempered, domain, sweeps, random), random);
  }
  return points;
}

/** Walkers left far out by the last power would stay there, and their long differences would spoil the others' steps. */
function withoutStragglers({ points, density }: Population, random: Random): Points {
  const median = density.toSorted()[density.length >> 1];
  const least = median * Math.exp(-STRAGGLING - 2 * Math.sqrt(points.length));
  return resample(
    points,
    density.map((value) => Number(value >= least)),
    density.length,
    random,
  );
}
