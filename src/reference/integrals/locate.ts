/**
 * Follows a function on an unbounded domain. A few Gaussians are fitted to its square by population Monte
 * Carlo: each draws samples, and moves to the weighted mean and variance of those that lie nearest to it.
 */
import { logDensity, widened } from "../../maths/gaussian-density.ts";
import type { Gaussian, Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { squaredSpread, total } from "../../maths/sample-statistics.ts";
import { dot, largestMagnitude } from "../../maths/vector.ts";
import { clusters } from "../../solver/fit/clusters.ts";
import { locate as findParticles } from "../../solver/sampler/locate.ts";
import { magnitudes, type Profile } from "../profile.ts";
import { mixtureRule } from "./cover-sampling.ts";
import { type Rule, temper } from "./rule.ts";

const PARTS = 4;
const PARTICLES = 200;
/** A function that spreads further than this does not decay. */
const WIDEST = 1e5;

/** Undefined if the function is zero wherever the search went, or does not decay. */
export async function locate(profile: Profile, dimension: number, random: Random): Promise<Mixture | undefined> {
  const particles = await findParticles(
    async (points) => magnitudes(await profile.values(points)),
    dimension,
    PARTICLES,
    random,
  );
  return particles && follow(profile, clusters(particles, PARTS, random), random);
}

/** Adapts the cover of a function to one that lies near it. */
export async function follow(profile: Profile, start: Mixture, random: Random): Promise<Mixture | undefined> {
  const d = start[0].mean.length;
  const perPart = 300 + 20 * d;
  let cover = start;
  for (let round = 0; round < 6; round++) {
    const proposal = cover.map((part) => ({ ...widened(part, Math.sqrt(0.5 + 1 / Math.sqrt(d))), mass: 1 }));
    const rule = mixtureRule(proposal, perPart * cover.length, random);
    const halfLogs = rule.logWeights.map((log) => log / 2);
    const sizes = magnitudes(await profile.values(rule.points, halfLogs));
    const scale = largestMagnitude(sizes) || 1;
    const squares = sizes.map((size) => (size / scale) ** 2);
    const fits = proposal.map((part) => refit(part, rule, squares, perPart));
    const found = fits.find((fit) => fit !== undefined);
    // A part that saw nothing joins one that did; if none did, all look further.
    cover = proposal.map((part, k) => (fits[k] ?? found)?.part ?? widened(part, 3));
    if (cover.some(({ root }) => root.some((width) => width > WIDEST))) return undefined;
    if (fits.every((fit) => fit?.isSettled)) break;
  }
  return cover;
}

function refit(
  part: Gaussian,
  { points, logWeights }: Rule,
  squares: Float64Array,
  perPart: number,
): { part: Gaussian; isSettled: boolean } | undefined {
  // The part's share in the proposal at each sample, which is not tempered, so that it keeps to its own packet.
  const shares = logDensity(part, points).map((log, s) => perPart * Math.exp(log + logWeights[s]));
  const near = squares.map((square, s) => (shares[s] > 1e-3 ? square : 0));
  const { weights: tempered, isTempered } = temper(near, perPart / 8);
  const weights = tempered.map((weight, s) => weight * shares[s]);
  const sum = total(weights);
  if (!(sum > 0)) return undefined;
  const mean = Float64Array.from(points, (x) => dot(x, weights) / sum);
  const root = mean.map((centre, i) => {
    // Twice the variance of the square is that of a Gaussian function itself.
    return Math.max(Math.sqrt((2 * squaredSpread(points[i], centre, weights)) / sum), 0.1 * part.root[i]);
  });
  const isSettled = !isTempered && mean.every((centre, i) => Math.abs(centre - part.mean[i]) < 0.5 * root[i]);
  return { part: { mass: 1, mean, root }, isSettled };
}
