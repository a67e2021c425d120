/** Samplers that do not follow the solution. */
import { sum } from "../../graph/build.ts";
import type { Points } from "../../graph/interpret.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import type { Bounds } from "../../problem/problem.ts";
import type { Model } from "../context.ts";
import { gridPoints, gridSide, uniformPoints } from "./box-points.ts";
import { type Batch, type Instant, inputsAt, pick, type Sampler, type Sampling, sampledRegion } from "./sampler.ts";

export function gridSampler(model: Model, settings: Sampling): Sampler {
  const region = sampledRegion(model.problem, settings) as Bounds;
  const points = gridPoints(region, gridSide(settings.samples, model.problem.dimension));
  const batchOf = batcher(model, settings);
  return (anchor) => batchOf(points, anchor);
}

export function uniformSampler(model: Model, settings: Sampling): Sampler {
  const region = sampledRegion(model.problem, settings) as Bounds;
  const batchOf = batcher(model, settings);
  return (anchor, random) => batchOf(uniformPoints(region, settings.samples, random), anchor);
}

/** With fewer samples there is little to gain, and what is left may not determine θ'. */
const FEWEST_TO_PRUNE = 500;

/** Far from every Gaussian unit a sample adds nothing to M or F, so it is left out. */
function batcher(
  { network, kernels, problem }: Model,
  { negligible }: Sampling,
): (points: Points, anchor: Instant) => Promise<Batch> {
  const { components, tendency } = network;
  const prunes = negligible && tendency && problem.domain.type !== "box";
  const nearness = kernels.evaluator(() => [sum(components.axes[0], components)]);
  return async (points, anchor) => {
    let draw = { points };
    if (prunes && points[0].length >= FEWEST_TO_PRUNE) {
      const [values] = await nearness(inputsAt(points, anchor));
      const threshold = negligible * largestMagnitude(values);
      const kept: number[] = [];
      for (let s = 0; s < values.length; s++) if (!(values[s] < threshold)) kept.push(s);
      draw = { points: pick(points, kept) };
    }
    return { at: () => draw };
  };
}
