/**
 * Samples where the residual is. Half come from the network's usual measure, and half from Gaussians about the points at
 * which the last step's residual was large. The density of both together is known, so weights keep the metric
 * (defensive importance sampling: Hesterberg 1995).
 */
import type { Points } from "../../graph/interpret.ts";
import { mixtureValues, widened } from "../../maths/gaussian-density.ts";
import { type Mixture, sampleMixture } from "../../maths/mixture.ts";
import { concatenate, sampleMoments } from "../../maths/sample-statistics.ts";
import type { SamplerSettings } from "../method.ts";
import type { Model } from "../model.ts";
import { suitableKappa } from "./kappa.ts";
import { resample } from "./metropolis.ts";
import { type Sampler, sampledDomain } from "./sampler.ts";

/** The density costs this many Gaussians at each sample, which is about what a small network costs. */
const HOTSPOTS = 32;

export function residualSampler({ problem, network, method }: Model, settings: SamplerSettings): Sampler {
  const domain = sampledDomain(problem, settings);
  const kappa = suitableKappa(problem.dimension, method.galerkin.metric);

  return async ({ theta }, random, hotspots) => {
    const units = domain.bounds ? [] : (network.bumps?.(theta) ?? []);
    const usual = units.map((unit) => ({ ...widened(unit, kappa), mass: 1 / units.length }));
    const near = hotspots ? kernelsAbout(hotspots) : [];
    const count = near.length > 0 ? Math.floor(settings.samples / 2) : 0;
    const rest = settings.samples - count;
    const spread = domain.bounds ? domain.sample(rest, random) : sampleMixture(usual, rest, random);
    const focused = count > 0 ? sampleMixture(near, count, random) : [];
    const points = spread.map((x, i) => concatenate([x, ...focused.slice(i, i + 1)]));

    // The kernels do not wrap round, so a point beyond any side counts for nothing.
    const inside = domain.contains(points);
    const { lower = [], upper = [] } = domain.bounds ?? {};
    const isWithin = (s: number): boolean =>
      lower.every((bound, i) => points[i][s] >= bound && points[i][s] <= upper[i]);
    const [base, extra] = [mixtureValues(usual, points), mixtureValues(near, points)];
    const density = base.map((own, s) =>
      inside[s] && isWithin(s) ? (rest * (own + 1 / domain.volume) + count * extra[s]) / settings.samples : 0,
    );
    const draw = { points, density };
    return { at: () => draw, walkersFrom: (squares) => resample(points, squares, HOTSPOTS, random) };
  };
}

/** A Gaussian for each point, as wide as the way to its nearest other, and no wider than all of them are spread. */
function kernelsAbout(hotspots: Points): Mixture {
  const d = hotspots.length;
  const { covariance } = sampleMoments(hotspots);
  const spreads = Float64Array.from(hotspots, (_, i) => Math.sqrt(covariance[i * d + i]));
  if (!spreads.every((spread) => spread > 0)) return [];
  return Array.from(hotspots[0], (_, k) => {
    const distances = hotspots[0].map((_, j) => Math.hypot(...hotspots.map((x, i) => (x[j] - x[k]) / spreads[i])));
    const nearest = Math.min(...distances.filter((distance) => distance > 0)) / Math.sqrt(d);
    const root = spreads.map((spread) => spread * Math.min(1, 2 * nearest));
    return { mass: 1 / hotspots[0].length, mean: Float64Array.from(hotspots, (x) => x[k]), root };
  });
}
