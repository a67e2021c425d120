import { mixtureValues, widened } from "../../maths/gaussian-density.ts";
import { type Mixture, sampleMixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { type Samples, samplesOf } from "../galerkin/measure.ts";
import type { Model } from "../model.ts";
import { suitableKappa } from "../sampler/kappa.ts";
import { massOf } from "./lumps.ts";
import { type Survey, surveyedDomain } from "./survey.ts";

/** The share of samples that watch the network's own units, lest one grow where u₀ is not sampled. */
const OWN_SHARE = 0.3;
/** Keeps Kullback-Leibler weights finite where u₀ vanishes. */
const DENSITY_FLOOR = 0.01;

/** Samples that weigh the misfit in the Lebesgue metric, or in Kullback and Leibler's if the run will use that. */
export async function fitSamples(model: Model, survey: Survey, theta: Float64Array, random: Random): Promise<Samples> {
  const { problem, method, network } = model;
  const count = method.fit.samples;
  if (!survey.cover) return samplesOf(model, surveyedDomain(model).sample(count, random), []);

  const metric = method.galerkin.metric === "kl" ? "kl" : "l2";
  const kappa = suitableKappa(problem.dimension, metric);
  const own = network.mixture?.(theta, 0) ?? [];
  const share = own.length > 0 ? OWN_SHARE : 0;
  const proposal: Mixture = [
    ...survey.cover.map((part) => ({ ...part, mass: (1 - share) * part.mass })),
    ...own.map((part) => ({ ...part, mass: share / own.length })),
  ].map((part) => widened(part, kappa));
  const points = sampleMixture(proposal, count, random);
  const density = mixtureValues(proposal, points);

  const inside = problem.domain.contains(points);
  for (let s = 0; s < count; s++) if (!inside[s]) density[s] = 0;
  if (metric === "l2") return samplesOf(model, points, [density]);
  const floored = (await survey.magnitude(points)).map(
    (value, s) => value + DENSITY_FLOOR * massOf(survey.lumps) * density[s],
  );
  return samplesOf(model, points, [density, floored]);
}
