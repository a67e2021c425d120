/** Importance sampling from a mixture, with each part's samples matched to its first three moments. */
import { gaussianWith, logMixture, logVolumeOf, whiten } from "./gaussian-density.ts";
import { type Gaussian, type Mixture, placeSamples } from "./mixture.ts";
import type { Random } from "./random.ts";
import { concatenate, sampleMoments } from "./sample-statistics.ts";

/** Multiplications to spend on the weights. */
const WORK = 5e6;
const MOST_PAIRS = 8192;

/** Antithetic pairs, whitened. */
function matchedNormals(d: number, pairs: number, random: Random): Float64Array[] {
  const halves = Array.from({ length: d }, () => random.normals(pairs));
  const normals = halves.map((z) => concatenate([z, z.map((value) => -value)]));
  const { mean, covariance } = sampleMoments(normals);
  return whiten(gaussianWith(1, mean, covariance) as Gaussian, normals);
}

/** Exact for the mixture times any cubic, if its masses are positive. */
export function matchedRule(
  mixture: Mixture,
  random: Random,
): { points: Float64Array[]; logWeights: Float64Array } | undefined {
  const isProper = (part: Gaussian): boolean => part.mass !== 0 && Number.isFinite(logVolumeOf(part) + part.mass);
  const parts = mixture.filter(isProper).map((part) => ({ ...part, mass: Math.abs(part.mass) }));
  if (parts.length === 0) return undefined;
  const d = parts[0].mean.length;
  const workPerPair = 2 * parts.length * parts.reduce((work, { root }) => work + root.length + 10, 0);
  const pairs = Math.max(2 * d, Math.min(MOST_PAIRS, Math.floor(WORK / workPerPair)));
  const placed = parts.map((part) => placeSamples([part], [2 * pairs], matchedNormals(d, pairs, random)));
  const points = placed[0].map((_, i) => concatenate(placed.map((columns) => columns[i])));
  const logShare = (s: number): number => Math.log(parts[Math.floor(s / (2 * pairs))].mass / (2 * pairs));
  return { points, logWeights: logMixture(parts, points).map((log, s) => logShare(s) - log) };
}
