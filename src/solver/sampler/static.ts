/** Samplers that do not follow the solution. */
import type { Points } from "../../graph/interpret.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import type { Bounds } from "../../problem/problem.ts";
import type { Model } from "../context.ts";
import type { SamplerSettings } from "../method.ts";
import { gridPoints, gridSide, uniformPoints } from "./box-points.ts";
import { type Batch, type Instant, inputsAt, pick, type Sampler, sampledRegion } from "./sampler.ts";

export function gridSampler(model: Model, settings: SamplerSettings): Sampler {
  const region = sampledRegion(model.problem, settings) as Bounds;
  const points = gridPoints(region, gridSide(settings.samples, model.problem.dimension));
  const batchOf = batcher(model);
  return (anchor) => batchOf(points, anchor);
}

export function uniformSampler(model: Model, settings: SamplerSettings): Sampler {
  const region = sampledRegion(model.problem, settings) as Bounds;
  const batchOf = batcher(model);
  return (anchor, random) => batchOf(uniformPoints(region, settings.samples, random), anchor);
}

const REACH = 1.5;
const NEGLIGIBLE = 1e-10;
const FEWEST_TO_PRUNE = 10_000;

/** Far from every Gaussian unit a sample adds nothing to M or F. In high dimension that is nearly all of them. */
function batcher({ network: { envelope }, kernels }: Model): (points: Points, anchor: Instant) => Promise<Batch> {
  const nearness = envelope && kernels.evaluator(() => [envelope(REACH)]);
  return async (points, anchor) => {
    let draw = { points };
    if (nearness && points[0].length >= FEWEST_TO_PRUNE) {
      const [values] = await nearness(inputsAt(points, anchor));
      const threshold = NEGLIGIBLE * largestMagnitude(values);
      const kept: number[] = [];
      for (let s = 0; s < values.length; s++) if (!(values[s] < threshold)) kept.push(s);
      draw = { points: pick(points, kept) };
    }
    return { at: () => draw };
  };
}
