/** Samplers that do not follow the solution. */
import { sum } from "../../graph/build.ts";
import type { Points } from "../../graph/interpret.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { gridPoints, gridSide } from "../../problem/domain/box.ts";
import type { Bounds } from "../../problem/problem.ts";
import type { Model } from "../model.ts";
import {
  type Batch,
  type Instant,
  inputsAt,
  pick,
  type Sampler,
  type Sampling,
  sampledDomain,
  sampledRegion,
} from "./sampler.ts";

export function gridSampler(model: Model, settings: Sampling): Sampler {
  const region = sampledRegion(model.problem, settings) as Bounds;
  const grid = gridPoints(region, gridSide(settings.samples, model.problem.dimension));
  const inside = model.problem.domain.contains(grid);
  const points = pick(
    grid,
    [...inside.keys()].filter((s) => inside[s]),
  );
  const batchOf = batcher(model, settings);
  return (anchor) => batchOf(points, anchor);
}

export function uniformSampler(model: Model, settings: Sampling): Sampler {
  const domain = sampledDomain(model.problem, settings);
  const batchOf = batcher(model, settings);
  return (anchor, random) => batchOf(domain.sample(settings.samples, random), anchor);
}

/** With fewer samples there is little to gain, and what is left may not determine θ'. */
const FEWEST_TO_PRUNE = 500;

/** Far from every Gaussian unit a sample adds nothing to M or F, so it is left out. */
function batcher(
  { network, kernels, problem }: Model,
  { negligible }: Sampling,
): (points: Points, anchor: Instant) => Promise<Batch> {
  const { components, bumps } = network;
  const prunes = negligible && bumps && problem.domain.faces.length === 0;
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
