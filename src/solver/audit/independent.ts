import type { Model } from "../context.ts";
import { createMeasure, type Measure } from "../galerkin/measure.ts";
import { suitableKappa } from "../sampler/kappa.ts";

const SAMPLES = { least: 1000, most: 10_000 };

/** Samples to judge a solution on. Gaussians are probed where they are: a sampler that misses them sees no residual. */
export function independentMeasure(model: Model): Measure {
  const { problem, method, network } = model;
  const metric = method.galerkin.metric === "kl" ? "kl" : "l2";
  const samples = Math.min(SAMPLES.most, Math.max(SAMPLES.least, method.sampler.samples));
  if (network.mixture)
    return createMeasure(model, { type: "mixture", samples, kappa: suitableKappa(problem.dimension, metric) }, metric);
  const follows = method.sampler.type === "solution" || method.sampler.type === "gradient";
  return createMeasure(model, follows ? method.sampler : { ...method.sampler, type: "uniform", samples }, metric);
}
