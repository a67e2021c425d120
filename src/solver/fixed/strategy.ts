/** A network whose size the config sets: the paper's method. */
import { DOUBTFUL_ERROR, poorFit } from "../advice.ts";
import { resolveMethod } from "../defaults/resolve.ts";
import { workloadOf } from "../defaults/workload.ts";
import { createNetwork } from "../network/create.ts";
import { initialState } from "../state.ts";
import type { Strategy } from "../strategy.ts";
import { evolveFixed } from "./evolve.ts";
import { flyPilot } from "./pilot.ts";
import { bestReplicate } from "./selection.ts";

export const FIXED_SIZE: Strategy = {
  accepts: () => true,
  resolve: resolveMethod,
  workload: (problem, method) => workloadOf(problem, resolveMethod(problem, method)),

  async prepare(given, request, memo) {
    const task = { ...given, memo };
    const { problem, monitor } = task;
    const method = resolveMethod(problem, request);
    const pilot =
      method.fit.select === "pilot" ? await flyPilot(task, request, createNetwork(problem, method.network)) : undefined;
    const { fit, events } = await bestReplicate(task, method, pilot);
    if (fit.error > (method.tolerance ?? DOUBTFUL_ERROR)) monitor.warn(poorFit(method, fit.error));
    return { method, state: initialState(problem.time.start, fit.theta, fit.error), fitError: fit.error, events };
  },

  evolve: (task, method, state) => evolveFixed(task, resolveMethod(task.problem, method), state),
};
