/** Networks with known distributions, and checks on what samplers draw from them. */
import { expect } from "vitest";
import { randomStream } from "../../src/maths/random.ts";
import { average, dot } from "../../src/maths/vector.ts";
import { createSampler } from "../../src/solver/sampler/create.ts";
import { modelOf } from "./harness.ts";

export function gaussian(mass, mean, root) {
  const entries = typeof root === "number" ? mean.map(() => root) : root;
  return { mass, mean: Float64Array.from(mean), root: Float64Array.from(entries) };
}

export function gaussianModel(units, sampler, network = {}) {
  const model = modelOf({
    pde: { dimension: units[0].mean.length, rhs: "u", initial: 1 },
    network: { type: "gaussian", units: units.length, ...network },
    sampler: { samples: 4000, ...sampler },
  });
  return { model, instant: { t: 0, theta: model.network.guess({ units }) } };
}

/** The points of the last of some steps. */
export async function drawFrom(model, instant, steps = 1) {
  const sampler = createSampler(model, model.method.sampler);
  let batch = {};
  for (let step = 0; step < steps; step++) batch = await sampler(instant, randomStream(0, step), batch.walkers);
  return batch.at(instant).points;
}

/** The tolerance is in units of the standard deviations. */
export function expectMoments(points, { mean, covariance }, tolerance) {
  const d = points.length;
  const deviations = mean.map((_, i) => Math.sqrt(covariance[i * d + i]));
  const scores = points.map((x, i) => x.map((value) => (value - mean[i]) / deviations[i]));
  scores.forEach((z, i) => {
    expect(Math.abs(average(z))).toBeLessThan(tolerance);
    for (let j = 0; j <= i; j++) {
      const correlation = covariance[i * d + j] / (deviations[i] * deviations[j]);
      expect(Math.abs(dot(z, scores[j]) / z.length - correlation)).toBeLessThan((i === j ? 2 : 1) * tolerance);
    }
  });
}
