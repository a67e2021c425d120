/** Quasi-random points in a box, drawn from one histogram per axis that adapts to the integrand, as in VEGAS. */
import { intervalAt } from "../../maths/curve.ts";
import type { Random } from "../../maths/random.ts";
import { effectiveCount, total } from "../../maths/sample-statistics.ts";
import type { Bounds } from "../../problem/problem.ts";
import { magnitudes } from "../profile.ts";
import { type Rule, type RuleRequest, temper } from "./rule.ts";

const BINS = 16;
/** The search for a bin starts from one of so many even marks. */
const GUIDES = 64;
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
    const x = kronecker(count, random.uniform(), increments[i]);
    stretch(x, logWeights, shares, lower[i], upper[i]);
    return x;
  });
  return { points, logWeights };
}

function kronecker(count: number, shift: number, increment: number): Float64Array {
  const x = new Float64Array(count);
  for (let s = 0; s < count; s++) {
    const position = shift + (s + 1) * increment;
    x[s] = position - Math.floor(position);
  }
  return x;
}

/** Moves even points of the unit interval to where the histogram wants them, and corrects their weights. */
function stretch(x: Float64Array, logWeights: Float64Array, shares: Float64Array, lower: number, upper: number): void {
  const width = (upper - lower) / BINS;
  const logStretch = shares.map((share) => Math.log(width / share));
  const starts = shares.map((_, bin) => total(shares.subarray(0, bin)));
  const firstBins = new Uint8Array(GUIDES).map((_, k) => intervalAt(starts, k / GUIDES));
  for (let s = 0; s < x.length; s++) {
    let bin = firstBins[Math.floor(x[s] * GUIDES)];
    while (bin < BINS - 1 && x[s] >= starts[bin + 1]) bin++;
    x[s] = lower + width * (bin + (x[s] - starts[bin]) / shares[bin]);
    logWeights[s] += logStretch[bin];
  }
}

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let n = 2; primes.length < count; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n);
  return primes;
}
