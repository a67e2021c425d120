/** Turns a sampler's points into weighted samples of the metric in which residuals are measured. */

import type { Kernel } from "../../backend/backend.ts";
import type { Inputs, Points } from "../../graph/interpret.ts";
import { coordinateColumns } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import type { Random } from "../../maths/random.ts";
import { boundaryPenalty } from "../boundary/boundary.ts";
import type { AssemblyOptions } from "../linear/system.ts";
import type { GalerkinSettings } from "../method.ts";
import type { Model } from "../model.ts";
import { THETA } from "../network/network.ts";
import { createSampler } from "../sampler/create.ts";
import { type Draw, type Instant, inputsAt, type Sampler, type Sampling } from "../sampler/sampler.ts";
import { WEIGHT } from "./equations.ts";

export interface Samples {
  readonly count: number;
  readonly columns: Readonly<Record<string, Float64Array>>;
  readonly options?: AssemblyOptions;
}

/** The weighted samples of one step. */
export interface StepSamples {
  at(instant: Instant): Promise<Samples>;
  /** The points to hand to the next step, given this one's residual. */
  walkersAfter(residual: (samples: Samples) => Promise<Float64Array[]>): Promise<Points | undefined>;
  readonly options?: AssemblyOptions;
}

export type Measure = (anchor: Instant, random: Random, walkers?: Points) => Promise<StepSamples>;

/** Weights are 1 in the sampler's own metric, 1/q in Lebesgue's, and 1/(q·U) in Kullback and Leibler's. */
export function createMeasure(
  model: Model,
  settings: Sampling,
  metric: GalerkinSettings["metric"],
  sampler: Sampler = createSampler(model, settings),
): Measure {
  let evaluate: Kernel<Float64Array[]>["run"] | undefined;

  async function weigh({ points, density }: Draw, instant: Instant): Promise<Samples> {
    const divisors = [
      ...(metric !== "sampled" && density ? [density] : []),
      ...(metric === "kl" ? model.network.outputs : []),
    ];
    const known = divisors.filter((divisor) => divisor instanceof Float64Array);
    const graphs = divisors.filter((divisor): divisor is Node => !(divisor instanceof Float64Array));
    if (graphs.length === 0) return samplesOf(model, points, known);
    evaluate ??= model.kernels.evaluator(() => graphs);
    return samplesOf(model, points, [...known, ...(await evaluate(inputsAt(points, instant)))]);
  }

  return async (anchor, random, walkers) => {
    const batch = await sampler(anchor, random, walkers);
    let last: { draw: Draw; samples: Samples } | undefined;
    return {
      async walkersAfter(residualOn) {
        if (!batch.walkersFrom || !last) return batch.walkers;
        const residuals = await residualOn(last.samples);
        return batch.walkersFrom(residuals[0].map((_, s) => residuals.reduce((sum, field) => sum + field[s] ** 2, 0)));
      },
      async at(instant) {
        const draw = batch.at(instant);
        if (draw !== last?.draw || metric === "kl") last = { draw, samples: await weigh(draw, instant) };
        return last.samples;
      },
    };
  };
}

/** Each point weighs 1 over the product of its divisors, or nothing where one of them has underflowed. */
export function samplesOf(model: Model, points: Points, divisors: readonly Float64Array[]): Samples {
  const count = points[0].length;
  const weight = new Float64Array(count).fill(1 / Math.sqrt(count));
  for (const divisor of divisors) {
    for (let s = 0; s < count; s++) weight[s] = divisor[s] > 0 ? weight[s] / Math.sqrt(divisor[s]) : 0;
  }
  const faces = boundaryPenalty(model.problem, model.method.network.boundary)?.columns(points);
  return { count, columns: { ...coordinateColumns(points), ...faces, [WEIGHT]: weight } };
}

export function inputsOf(
  samples: Samples,
  { t, theta }: Instant,
  more: Partial<Inputs> = {},
): Inputs & AssemblyOptions {
  return {
    subset: samples.options?.subset,
    singlePrecision: samples.options?.singlePrecision,
    count: samples.count,
    columns: more.columns ? { ...samples.columns, ...more.columns } : samples.columns,
    vectors: { [THETA]: theta, ...more.vectors },
    scalars: { t, ...more.scalars },
  };
}
