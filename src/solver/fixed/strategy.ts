/** A network whose size the config sets: the paper's method. */
import { DOUBTFUL_ERROR, poorFit, unverified } from "../advice.ts";
import { resolveMethod } from "../defaults/resolve.ts";
import { workloadOf } from "../defaults/workload.ts";
import { initialState } from "../state.ts";
import type { Strategy } from "../strategy.ts";
import { evolveFixed } from "./evolve.ts";
import { grow } from "./growth.ts";
import { flyPilot } from "./pilot.ts";
import { bestReplicate } from "./selection.ts";
import type { Candidate } from "./trial.ts";

export const FIXED_SIZE: Strategy = {
  accepts: () => true,
  resolve: resolveMethod,
  workload: (problem, method) => workloadOf(problem, resolveMethod(problem, method)),

  async prepare(given, request, memo) {
    const task = { ...given, memo };
    const { problem, monitor } = task;
    const pilot = request.fit?.select === "pilot" ? await flyPilot(task, request) : undefined;
    const { method, fit, events, doubt }: Candidate & { doubt?: number } = request.network?.units
      ? await bestReplicate(task, resolveMethod(problem, request), pilot)
      : await grow(task, request);
    if (fit.error > DOUBTFUL_ERROR) monitor.warn(poorFit(method, fit.error));
    else if (doubt !== undefined) monitor.warn(unverified(method, doubt));
    return { method, state: initialState(problem.time.start, fit.theta, fit.error), fitError: fit.error, events };
  },

  evolve: (task, method, state) => evolveFixed(task, resolveMethod(task.problem, method), state),
};
