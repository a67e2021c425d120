/** Compares trial runs, whatever their networks, by their values on common samples. */

import { column, mul } from "../../graph/build.ts";
import { randomStream } from "../../maths/random.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import { independentMeasure } from "../audit/independent.ts";
import { withModel } from "../context.ts";
import { WEIGHT } from "../galerkin/equations.ts";
import { inputsOf, type Samples } from "../galerkin/measure.ts";
import type { Task, Trial } from "./trial.ts";

/** A finished trial's weighted values: for each checkpoint, one array for each field. */
export type Trace = Float64Array[][];

/** Traces of finished trials on common samples, which are drawn where the first one lives. */
export async function tracesOf(task: Task, trials: readonly Trial[]): Promise<Trace[]> {
  const common: Samples[] = [];
  const traces: Trace[] = [];
  for (const { method, path = [] } of trials) {
    const trace = await withModel(task.problem, method, task, async (model) => {
      const measure = independentMeasure(model);
      const evaluate = model.kernels.evaluator(() =>
        model.network.outputs.map((output) => mul(column(WEIGHT), output)),
      );
      const values: Trace = [];
      for (const [k, instant] of path.entries()) {
        common[k] ??= await (await measure(instant, randomStream(task.seed, "trace", k))).at(instant);
        values.push(await evaluate(inputsOf(common[k], instant)));
      }
      return values;
    });
    traces.push(trace);
  }
  return traces;
}

/** The relative distance at each checkpoint. A solution that has all but vanished is measured by its earlier size. */
export function distances(trace: Trace, from: Trace): number[] {
  const sizes = from.map(sumOfSquares);
  const floor = 1e-6 * Math.max(...sizes);
  return trace.map((fields, k) => {
    const gap = sumOfSquares(fields.map((values, f) => values.map((value, s) => value - from[k][f][s])));
    return gap === 0 ? 0 : Math.sqrt(gap / Math.max(sizes[k], floor));
  });
}
