/** A run of the default method, against which the trials of a small network are measured. */
import { column, mul } from "../../graph/build.ts";
import { interpret } from "../../graph/interpret.ts";
import { randomStream } from "../../maths/random.ts";
import { combine, sumOfSquares } from "../../maths/vector.ts";
import { equationTime } from "../../problem/clock.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { NumericalError } from "../../support/errors.ts";
import { methodOfSize, resolveAdaptive } from "../adaptive/defaults.ts";
import { ADAPTIVE } from "../adaptive/strategy.ts";
import { independentMeasure } from "../estimate/independent.ts";
import { WEIGHT } from "../galerkin/equations.ts";
import { inputsOf, type Samples } from "../galerkin/measure.ts";
import { FADED } from "../galerkin/size.ts";
import { withModel } from "../model.ts";
import { createNetwork } from "../network/create.ts";
import type { Network } from "../network/network.ts";
import type { Instant } from "../sampler/sampler.ts";
import type { Snapshot, SolverState } from "../state.ts";
import { checkpointsOf, type Task } from "./trial.ts";

/** One checkpoint's part of a trial's squared distance from the pilot, which is the mean over all of them. */
export type PilotDistance = (checkpoint: number, theta: Float64Array) => number;

interface Flight {
  readonly state: SolverState;
  readonly path: readonly Snapshot[];
}

/** Undefined if the pilot did not get to the end. `network` is that of the trials. */
export async function flyPilot(
  task: Task,
  { sampler }: MethodRequest,
  network: Network,
): Promise<PilotDistance | undefined> {
  const { problem, seed } = task;
  const { lower, upper } = sampler ?? {};
  // It only judges, so it runs in float64 whatever the backend, and keeps of the request only where the solution lives.
  const quiet = { ...task, backend: task.backend.host ?? task.backend, monitor: { ...task.monitor, warn: () => {} } };
  const method = resolveAdaptive(problem, lower && upper ? { sampler: { lower, upper } } : {});
  const checkpoints = checkpointsOf(task.times);
  const path = await task.memo.part("pilot").once(async (memo) => {
    try {
      const prepared = await memo.part("fit").once((inner) => ADAPTIVE.prepare(quiet, method, inner));
      let flight = memo.recall<Flight>() ?? { state: prepared.state, path: [] };
      for await (const { snapshot, state } of ADAPTIVE.evolve(quiet, method, flight.state)) {
        flight = memo.note({
          state,
          path: snapshot && checkpoints.has(snapshot.t) ? [...flight.path, snapshot] : flight.path,
        });
      }
      return flight.path;
    } catch (error) {
      if (error instanceof NumericalError) return [];
      throw error;
    }
  });
  if (path.length === 0) return undefined;

  const valuesOf = ({ outputs }: Network, instant: Instant, samples: Samples): Float64Array[] =>
    interpret(
      outputs.map((output) => mul(column(WEIGHT), output)),
      inputsOf(samples, instant),
    );
  const seen: { t: number; samples: Samples; values: Float64Array[] }[] = [];
  for (const [k, { t: clock, theta, labels = [] }] of path.entries()) {
    const instant = { t: equationTime(problem.time, clock), theta };
    const own = methodOfSize(problem, method, labels.length, method.tolerance);
    const samples = await withModel(problem, own, quiet, async (pilot) =>
      (await independentMeasure(pilot)(instant, randomStream(seed, "trace", k))).at(instant),
    );
    seen.push({
      t: instant.t,
      samples,
      values: valuesOf(createNetwork(problem, method.network, labels), instant, samples),
    });
  }
  // A solution that has all but vanished is measured by its earlier size.
  const floor = FADED * Math.max(...seen.map(({ values }) => sumOfSquares(values)));
  return (checkpoint, theta) => {
    const { t, samples, values } = seen[checkpoint];
    const gaps = valuesOf(network, { t, theta }, samples).map((own, k) => combine(own, [-1], [values[k]]));
    return sumOfSquares(gaps) / Math.max(sumOfSquares(values), floor) / seen.length || 0;
  };
}
