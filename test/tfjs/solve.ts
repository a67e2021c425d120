/** Short real solves, and a record of what they ask of their backend. */
import type { Backend, Kernel, LeastSquares } from "../../src/backend/backend.ts";
import type { LoadedConfig } from "../../src/config/load.ts";
import type { Inputs } from "../../src/graph/interpret.ts";
import type { Node } from "../../src/graph/node.ts";
import { savedTimes } from "../../src/problem/clock.ts";
import { evolve, prepare } from "../../src/solver/solve.ts";
import type { Prepared } from "../../src/solver/strategy.ts";
import { createMonitor } from "../../src/support/monitor.ts";

const contextOf = ({ config }: LoadedConfig, backend: Backend) => ({
  backend,
  seed: config.seed,
  monitor: createMonitor(),
});

export const fitOn = (backend: Backend, loaded: LoadedConfig) =>
  prepare(loaded.problem, loaded.config, [loaded.problem.time.start], contextOf(loaded, backend));

/** θ at the end. */
export async function evolveOn(backend: Backend, loaded: LoadedConfig, { method, state }: Prepared) {
  const { problem } = loaded;
  const times = savedTimes(problem.time, problem.time.end - problem.time.start);
  let { theta } = state;
  for await (const event of evolve(problem, method, state, times, contextOf(loaded, backend))) {
    theta = event.state.theta;
  }
  return Float64Array.from(theta);
}

/** Every graph that a solve runs, each with the last inputs that it got. */
export async function recordSolve(backend: Backend, loaded: LoadedConfig) {
  const evaluations = new Map<readonly Node[], Inputs>();
  const assemblies = new Map<LeastSquares, Inputs>();
  const recorded = <Key, Result>(calls: Map<Key, Inputs>, key: Key, kernel: Kernel<Result>): Kernel<Result> => ({
    run(inputs) {
      calls.set(key, structuredClone(inputs));
      return kernel.run(inputs);
    },
    dispose: () => kernel.dispose(),
  });
  const recorder: Backend = {
    ...backend,
    evaluator: (outputs) => recorded(evaluations, outputs, backend.evaluator(outputs)),
    assembler: (system) => recorded(assemblies, system, backend.assembler(system)),
  };
  await evolveOn(recorder, loaded, await fitOn(recorder, loaded));
  return { evaluations: [...evaluations], assemblies: [...assemblies] };
}
