/** Importance sampling over all space, from the Gaussians that cover the profiles. */
import { logMixture, logVolumeOf, widened } from "../../maths/gaussian-density.ts";
import { type Mixture, sampleMixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { combine } from "../../maths/vector.ts";
import type { Profile } from "../profile.ts";
import { isProper } from "./bounds.ts";
import type { Rule, RuleRequest } from "./rule.ts";

/** Multiplications to spend on one pass over the samples. */
const WORK = 2.5e6;
const SAMPLES = { least: 512, most: 8192 };

export function coverRule({ profiles, power, random }: RuleRequest): Rule | undefined {
  const proposal = profiles.flatMap((profile) => proposalFor(profile, power));
  if (proposal.length === 0) return undefined;
  const workPerSample = proposal.reduce((work, part) => work + part.root.length + 10, 0);
  return mixtureRule(
    proposal,
    Math.min(SAMPLES.most, Math.max(SAMPLES.least, Math.floor(WORK / workPerSample))),
    random,
  );
}

/** Samples of a mixture with positive masses, weighted back to the Lebesgue measure. */
export function mixtureRule(proposal: Mixture, count: number, random: Random): Rule {
  const mass = proposal.reduce((total, part) => total + part.mass, 0);
  const points = sampleMixture(proposal, count, random);
  const even = new Float64Array(count).fill(Math.log(mass / count));
  return { points, logWeights: combine(even, [-1], [logMixture(proposal, points)]) };
}

/** Has a mass of one. */
function proposalFor({ cover = [], mixtures }: Profile, power: 1 | 2): Mixture {
  const parts = cover.filter(isProper);
  if (parts.length === 0) return [];
  // A part matters by its norm, and the square of a Gaussian has half its variance. Errors lie a little further out,
  // but in high dimension a proposal that is wider by more than O(1/√d) misses its target altogether.
  const logNorms = parts.map((part) => Math.log(Math.abs(part.mass)) - (1 - 1 / power) * logVolumeOf(part));
  const largest = Math.max(...logNorms);
  const shares = logNorms.map((log) => Math.exp(log - largest));
  const sum = shares.reduce((a, b) => a + b);
  const margin = 1.5 / Math.sqrt(parts[0].mean.length);
  const layer = (mass: number, variance: number): Mixture =>
    parts.map((part, k) => ({ ...widened(part, Math.sqrt(variance)), mass: (mass * shares[k]) / sum }));
  if (mixtures) return layer(1, power === 1 ? 1 : (1 + margin) / 2);
  // A cover only outlines its function, whose tails may be heavier.
  return [...layer(0.7, (1 + margin) / power), ...layer(0.3, (1 + 4 * margin) / power)];
}
