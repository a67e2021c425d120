/** How well the network follows the equation, on samples that no step has seen. */

import type { Points } from "../graph/interpret.ts";
import type { Random } from "../maths/random.ts";
import { sumOfSquares } from "../maths/vector.ts";
import type { Model } from "./context.ts";
import { createMeasure, type Measure } from "./galerkin/measure.ts";
import type { Projection } from "./galerkin/projection.ts";
import type { Tangent } from "./integrator/stepper.ts";
import { suitableKappa } from "./sampler/kappa.ts";

export interface Residual {
  /** Relative to the right-hand side or, near a steady state, to the solution over the length of the run. */
  readonly relative: number;
  /** The residual's norm, and the solution's, in the metric of the samples. */
  readonly norm: number;
  readonly solutionNorm: number;
  readonly peak: number;
}

export type ResidualProbe = (tangent: Tangent, random: Random, walkers?: Points) => Promise<Residual>;

const SAMPLES = { least: 1000, most: 10_000 };

/** Gaussians are probed where they are, whatever the run's sampler: one that misses the solution sees no residual. */
export function independentMeasure(model: Model): Measure {
  const { problem, method, network } = model;
  const metric = method.galerkin.metric === "kl" ? "kl" : "l2";
  const samples = Math.min(SAMPLES.most, Math.max(SAMPLES.least, method.sampler.samples));
  if (network.mixture)
    return createMeasure(model, { type: "mixture", samples, kappa: suitableKappa(problem.dimension, metric) }, metric);
  const follows = method.sampler.type === "solution" || method.sampler.type === "gradient";
  return createMeasure(model, follows ? method.sampler : { ...method.sampler, type: "uniform", samples }, metric);
}

export function createResidualProbe(model: Model, projection: Projection): ResidualProbe {
  const { fields, time } = model.problem;
  const measure = independentMeasure(model);
  return async (tangent, random, walkers) => {
    const samples = await (await measure(tangent, random, walkers)).at(tangent);
    const { residual, rhs } = await projection.residuals(tangent, tangent.rate, samples);
    const [norm, rhsNorm] = [residual, rhs].map((parts) => Math.sqrt(sumOfSquares(parts.slice(0, fields.length))));
    const { norm: solutionNorm, peak } = projection.sizeOf(await projection.values(tangent, samples), samples);
    const relative = norm === 0 ? 0 : norm / Math.max(rhsNorm, solutionNorm / (time.end - time.start));
    return { relative, norm, solutionNorm, peak };
  };
}
