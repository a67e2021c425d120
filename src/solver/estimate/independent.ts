import { InputError } from "../../support/errors.ts";
import { fitSamples } from "../fit/samples.ts";
import { startingFromSource } from "../fit/source.ts";
import { type Survey, surveyInitial } from "../fit/survey.ts";
import { createMeasure, type Measure } from "../galerkin/measure.ts";
import type { Model } from "../model.ts";
import { suitableKappa } from "../sampler/kappa.ts";
import { encloses, sampledRegion } from "../sampler/sampler.ts";
import { orderOf } from "../traits.ts";

/** A norm to a few percent takes the least; more than the most adds nothing to a rough estimate. */
const SAMPLES = { least: 1000, most: 10_000 };

/** Samples to judge a solution on. Gaussians are probed where they are: a sampler that misses them sees no residual. */
export function independentMeasure(model: Model): Measure {
  const { problem, method, network } = model;
  const metric = method.galerkin.metric === "kl" ? "kl" : "l2";
  const samples = Math.min(SAMPLES.most, Math.max(SAMPLES.least, method.sampler.samples));
  if (network.mixture) {
    const kappa = suitableKappa(problem.dimension, metric);
    return withSource(model, samples, createMeasure(model, { type: "mixture", samples, kappa }, metric));
  }
  const follows = ["solution", "gradient", "residual"].includes(method.sampler.type);
  return createMeasure(model, follows ? method.sampler : { ...method.sampler, type: "uniform", samples }, metric);
}

/** A source acts whether or not a unit is near, so samples cover it too. One that does not decay is seen anyway. */
function withSource(model: Model, samples: number, own: Measure): Measure {
  const problem = startingFromSource(model.problem);
  if (!problem) return own;
  const { fit, galerkin } = model.method;
  const method = { ...model.method, fit: { ...fit, samples }, galerkin: { ...galerkin, metric: "l2" as const } };
  const sourced = { ...model, problem, method };
  let surveyed: Promise<Survey | undefined> | undefined;
  return async (anchor, random, walkers) => {
    surveyed ??= surveyInitial(sourced).catch((error) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });
    const survey = await surveyed;
    if (!survey?.cover) return own(anchor, random, walkers);
    const drawn = await fitSamples(sourced, survey, anchor.theta, random);
    return { at: async () => drawn, walkersAfter: async () => undefined };
  };
}

/** Whether the solution goes on beyond the sampled region, and can act on it from there unseen. */
export function hasOpenWindow({ problem, method, network }: Model): boolean {
  const { domain } = problem;
  const region = sampledRegion(problem, method.sampler);
  if (!region || network.mixture || orderOf(problem) === 0) return false;
  return !domain.bounds || !encloses(region, domain.bounds);
}
