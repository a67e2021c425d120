/** Quasi-random points in a box, drawn from one histogram per axis that adapts to the integrand, as in VEGAS. */
import type { Random } from "../../maths/random.ts";
import { effectiveCount, total } from "../../maths/sample-statistics.ts";
import type { Bounds } from "../../problem/problem.ts";
import { magnitudes } from "../profile.ts";
import { type Rule, type RuleRequest, temper } from "./rule.ts";

const BINS = 16;
const SAMPLES = 8192;
const TRIAL_SAMPLES = 2048;
const ROUNDS = 6;
/** The share of each histogram that stays uniform, so that no part of the box goes unseen. */
const UNIFORM_SHARE = 0.05;

export async function adaptedRule(region: Bounds, { profiles, power, random }: RuleRequest): Promise<Rule> {
  let histograms: Float64Array[] = region.lower.map(() => new Float64Array(BINS).fill(1 / BINS));
  for (let round = 0; round < ROUNDS; round++) {
    const { points, logWeights } = draw(region, histograms, TRIAL_SAMPLES, random);
    const logScale = logWeights.map((log) => log / power);
    const fields: Float64Array[] = [];
    for (const profile of profiles) fields.push(...(await profile.values(points, logScale)));
    const sizes = magnitudes(fields).map((size) => size ** power);
    if (!(effectiveCount(sizes) < TRIAL_SAMPLES / 5)) break;
    const { weights } = temper(sizes, TRIAL_SAMPLES / 10);
    histograms = points.map((x, i) => sharesOf(x, weights, region.lower[i], region.upper[i]));
  }
  return draw(region, histograms, SAMPLES, random);
}

function sharesOf(x: Float64Array, weights: Float64Array, lower: number, upper: number): Float64Array {
  const shares = new Float64Array(BINS);
  for (let s = 0; s < x.length; s++) shares[Math.floor((BINS * (x[s] - lower)) / (upper - lower))] += weights[s];
  const sum = total(shares);
  return shares.map((share) => ((1 - UNIFORM_SHARE) * share) / sum + UNIFORM_SHARE / BINS);
}

/** A Kronecker sequence, whose increments are the roots of primes, with a random shift. */
function draw({ lower, upper }: Bounds, histograms: readonly Float64Array[], count: number, random: Random): Rule {
  const logWeights = new Float64Array(count).fill(-Math.log(count));
  const increments = firstPrimes(lower.length).map((prime) => Math.sqrt(prime) % 1);
  const points = histograms.map((shares, i) => {
    const width = (upper[i] - lower[i]) / BINS;
    const logStretch = shares.map((share) => Math.log(width / share));
    const x = new Float64Array(count);
    let position = random.uniform();
    for (let s = 0; s < count; s++) {
      position += position + increments[i] < 1 ? increments[i] : increments[i] - 1;
      let rest = position;
      let bin = 0;
      while (bin < BINS - 1 && rest >= shares[bin]) rest -= shares[bin++];
      x[s] = lower[i] + width * (bin + rest / shares[bin]);
      logWeights[s] += logStretch[bin];
    }
    return x;
  });
  return { points, logWeights };
}

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let n = 2; primes.length < count; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n);
  return primes;
}
