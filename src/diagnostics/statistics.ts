/** Moments, entropy and marginals of a profile: in closed form where it has one, otherwise by quadrature. */
import { type Curve, curveValues, histogram } from "../maths/curve.ts";
import { mixtureDistribution } from "../maths/distribution.ts";
import { entropyOf, gaussianWith, logDensity, mixtureMarginal } from "../maths/gaussian-density.ts";
import type { Moments } from "../maths/mixture.ts";
import { sampleMoments } from "../maths/sample-statistics.ts";
import type { GridAxis, Rule } from "../reference/integrals/rule.ts";
import type { ReferenceState } from "../reference/reference.ts";
import type { NetworkProfile } from "./network-profile.ts";
import { type Pair, pairHistogram, pairOfMixture } from "./pair-marginal.ts";
import type { Space } from "./space.ts";

const HISTOGRAM_NODES = 33;
/** From a distribution: at every saved time, and once for the marginals of pairs. */
const DRAWS = { often: 4096, once: 65_536 };

/** Each gives undefined where nothing is known. Moments and entropy are those of the first field. */
export interface Statistics {
  moments(): Promise<Moments | undefined>;
  entropy(): Promise<number | undefined>;
  /** By field. */
  marginals(axis: number, positions: Float64Array): Promise<Float64Array[] | undefined>;
  /** On the product of two evenly spaced grids, the first varying slowest. */
  pairMarginal(axes: Pair<number>, grids: Pair<Float64Array>): Promise<Float64Array | undefined>;
}

/** A rule, and the mass that each field has at each of its points. */
type Weighed = Rule & { readonly masses: Float64Array[] };

function once<Value>(compute: () => Promise<Value>): () => Promise<Value> {
  let known: Promise<Value> | undefined;
  return () => (known ??= compute());
}

/** A distribution's own draws serve as its rule, and all carry the same mass. */
async function weigh(profile: NetworkProfile, space: Space, draws: number): Promise<Weighed | undefined> {
  if (profile.distribution) {
    const points = profile.distribution.draw(draws, space.random("draws"));
    const share = profile.distribution.moments().mass / points[0].length;
    const [values] = await profile.values(points);
    return { points, logWeights: values.map((value) => Math.log(share / value)), masses: [values.map(() => share)] };
  }
  const rule = await space.rule([profile], 1);
  return rule && { ...rule, masses: await profile.values(rule.points, rule.logWeights) };
}

export function statisticsOf(profile: NetworkProfile, space: Space): Statistics {
  const { mixtures } = profile;
  const distribution = mixtures ? mixtureDistribution(mixtures[0]) : profile.distribution;
  const weighed = once(() => weigh(profile, space, DRAWS.often));
  const finelyWeighed = once(() => weigh(profile, space, DRAWS.once));
  const moments = once(async () => {
    if (distribution) return distribution.moments();
    const rule = await weighed();
    return rule && sampleMoments(rule.points, rule.masses[0]);
  });
  return {
    moments,
    async entropy(): Promise<number | undefined> {
      if (distribution?.entropy) return distribution.entropy();
      const [rule, known] = [await weighed(), await moments()];
      return rule && known && entropyFrom(rule, known, distribution !== undefined);
    },
    async marginals(axis: number, positions: Float64Array): Promise<Float64Array[] | undefined> {
      if (mixtures) return mixtures.map((mixture) => mixtureMarginal(mixture, axis, positions));
      if (distribution?.marginal) return [distribution.marginal(axis, positions)];
      const rule = await weighed();
      return rule?.masses.map((masses) => {
        const curve = rule.axes
          ? sumAcross(rule.axes, axis, masses)
          : histogram(rule.points[axis], masses, HISTOGRAM_NODES);
        return curveValues(curve, positions);
      });
    },
    async pairMarginal([i, j]: Pair<number>, grids: Pair<Float64Array>): Promise<Float64Array | undefined> {
      if (mixtures) return pairOfMixture(mixtures[0], [i, j], grids);
      const rule = await finelyWeighed();
      return rule && pairHistogram([rule.points[i], rule.points[j]], rule.masses[0], grids);
    },
  };
}

export function referenceStatistics({ profile, moments, marginals }: ReferenceState, space: Space): Statistics {
  if (profile) return statisticsOf(profile, space);
  return {
    moments: async () => moments,
    entropy: async () => undefined,
    marginals: async (axis, positions) => marginals && [curveValues(marginals[axis], positions)],
    pairMarginal: async () => undefined,
  };
}

/** −∫ p log p, over where p is positive, for the normalised density p. */
function entropyFrom(
  { points, logWeights, masses: [masses], axes }: Weighed,
  moments: Moments,
  isExact: boolean,
): number {
  // Against the Gaussian with the same exact moments, samples need only find the small difference between the two.
  const gaussian = isExact && !axes ? gaussianWith(1, moments.mean, moments.covariance) : undefined;
  const baseline = gaussian && logDensity(gaussian, points);
  let [sum, positive] = [0, 0];
  for (let s = 0; s < masses.length; s++) {
    if (!(masses[s] > 0)) continue;
    sum += masses[s] * (Math.log(masses[s]) - logWeights[s] - (baseline ? baseline[s] : 0));
    positive += masses[s];
  }
  return (gaussian ? entropyOf(gaussian) : 0) + Math.log(moments.mass) - sum / positive;
}

/** The marginal on a grid. */
function sumAcross(axes: readonly GridAxis[], axis: number, masses: Float64Array): Curve {
  const { nodes, widths } = axes[axis];
  const run = axes.slice(axis + 1).reduce((size, later) => size * later.nodes.length, 1);
  const sums = new Float64Array(nodes.length);
  for (let s = 0; s < masses.length; s++) sums[Math.floor(s / run) % nodes.length] += masses[s];
  return { x: nodes, y: sums.map((sum, k) => sum / widths[k]) };
}
