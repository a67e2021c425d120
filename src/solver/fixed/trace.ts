/** Compares trial runs, whatever their networks, by their values on common samples. */

import { column, mul } from "../../graph/build.ts";
import { randomStream } from "../../maths/random.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import { independentMeasure } from "../estimate/independent.ts";
import { WEIGHT } from "../galerkin/equations.ts";
import { inputsOf, type Samples } from "../galerkin/measure.ts";
import { withModel } from "../model.ts";
import type { Task, Trial } from "./trial.ts";

/** A trial, as far as it has come. */
export type Course = Pick<Trial, "method" | "path">;

/** A trial's weighted values: for each checkpoint, one array for each field. */
type Trace = Float64Array[][];

/** Measures trials against a finished one at each checkpoint, on samples that are drawn where it lives. */
export async function distancesFrom(task: Task, standard: Trial): Promise<(trial: Course) => Promise<number[]>> {
  const common: Samples[] = [];
  const traceOf = ({ method, path = [] }: Course): Promise<Trace> =>
    withModel(task.problem, method, task, async (model) => {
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
  const own = await traceOf(standard);
  return async (trial) => distances(await traceOf(trial), own);
}

/** The relative distance at each checkpoint. A solution that has all but vanished is measured by its earlier size. */
function distances(trace: Trace, from: Trace): number[] {
  const sizes = from.map(sumOfSquares);
  const floor = 1e-6 * Math.max(...sizes);
  return trace.map((fields, k) => {
    const gap = sumOfSquares(fields.map((values, f) => values.map((value, s) => value - from[k][f][s])));
    return gap === 0 ? 0 : Math.sqrt(gap / Math.max(sizes[k], floor));
  });
}
