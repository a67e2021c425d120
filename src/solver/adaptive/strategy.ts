/** A run to a tolerance, with a network that grows and shrinks. */
import { InputError } from "../../support/errors.ts";
import { workloadOf } from "../defaults/workload.ts";
import type { Strategy } from "../strategy.ts";
import { methodOfSize, resolveAdaptive } from "./defaults.ts";
import { wavefrontNotes } from "./frozen/wavefronts.ts";
import { Lockstep } from "./lockstep.ts";
import type { AdaptiveState } from "./state.ts";
import { finestTolerance } from "./tolerances.ts";

function checkTolerance(tolerance: number, epsilon: number, arithmetic: string): void {
  const finest = finestTolerance(epsilon);
  if (tolerance >= finest) return;
  throw new InputError(`a tolerance of ${tolerance} is finer than ${arithmetic} can give`, {
    path: ["tolerance"],
    hint: `The finest is ${finest.toExponential(0)}${epsilon > Number.EPSILON ? "; the backend cpu goes further" : ""}.`,
  });
}

export const ADAPTIVE: Strategy = {
  accepts: (_, { network }) => network?.units === undefined,

  resolve(problem, request) {
    const method = resolveAdaptive(problem, request);
    checkTolerance(method.tolerance, Number.EPSILON, "float64");
    return method;
  },

  workload(problem, request) {
    const method = resolveAdaptive(problem, request);
    return workloadOf(problem, methodOfSize(problem, method, 2, method.tolerance));
  },

  async prepare(task, request, memo) {
    const method = resolveAdaptive(task.problem, request);
    checkTolerance(method.tolerance, task.backend.epsilon, `the float32 of ${task.backend.name}`);
    const run = new Lockstep(task, method);
    try {
      const state = await run.begin(memo);
      const notes = method.network.frozen === "adaptive" ? wavefrontNotes(task.problem, method.tolerance) : [];
      return { method, state, fitError: state.estimate.fit, notes };
    } finally {
      run.dispose();
    }
  },

  async *evolve(task, request, start) {
    const run = new Lockstep(task, resolveAdaptive(task.problem, request));
    try {
      for (let event = await run.advance(start as AdaptiveState); event; event = await run.advance(event.state)) {
        yield event;
      }
    } finally {
      run.dispose();
    }
  },
};
