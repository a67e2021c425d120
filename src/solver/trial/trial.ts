/** A run that nobody sees, made to judge a fit or a network. */

import { column, mul } from "../../graph/build.ts";
import { randomStream } from "../../maths/random.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import { equationTime } from "../../problem/clock.ts";
import type { Problem } from "../../problem/problem.ts";
import { NumericalError } from "../../support/errors.ts";
import { independentMeasure } from "../audit/independent.ts";
import { type Context, withModel } from "../context.ts";
import { evolve } from "../evolve.ts";
import type { Fit } from "../fit/fit.ts";
import { WEIGHT } from "../galerkin/equations.ts";
import { inputsOf, type Samples } from "../galerkin/measure.ts";
import type { Method } from "../method.ts";
import type { Instant } from "../sampler/sampler.ts";
import { initialState, type SolverState } from "../state.ts";

/** A problem with its saved times. Trials keep to those, so the run that follows repeats one of them exactly. */
export interface Task extends Context {
  readonly problem: Problem;
  readonly times: readonly number[];
}

export interface Trial {
  readonly method: Method;
  readonly fit: Fit;
  /** A few of its snapshots, in the equation's time; absent if it failed or was abandoned. */
  readonly path?: readonly Instant[];
  readonly last: SolverState;
}

const CHECKPOINTS = 10;

export async function runTrial(
  task: Task,
  method: Method,
  fit: Fit,
  abandon: (state: SolverState) => boolean,
  label: string,
): Promise<Trial> {
  const { problem, times, monitor } = task;
  const checkpoints = new Set(
    Array.from({ length: CHECKPOINTS }, (_, k) => times[Math.ceil(((k + 1) * (times.length - 1)) / CHECKPOINTS)]),
  );
  const path: Instant[] = [];
  let last = initialState(problem.time.start, fit.theta, fit.error);
  const silent = { ...task, monitor: { ...monitor, warn: () => {} } };
  try {
    for await (const { snapshot, state } of evolve(problem, method, last, times, silent)) {
      last = state;
      if (abandon(state)) return { method, fit, last };
      monitor.progress("trial", (state.t - times[0]) / (times[times.length - 1] - times[0]), label);
      if (snapshot && checkpoints.has(snapshot.t))
        path.push({ t: equationTime(problem.time, snapshot.t), theta: snapshot.theta });
    }
  } catch (error) {
    if (error instanceof NumericalError) return { method, fit, last };
    throw error;
  }
  return { method, fit, path, last };
}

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
