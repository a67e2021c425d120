/** Everything before the first step: the defaults, the network's size and the fit. */
import type { Problem } from "../problem/problem.ts";
import type { MethodRequest } from "../schema/method.ts";
import { DOUBTFUL_ERROR, poorFit, unverified } from "./audit/advice.ts";
import type { Context } from "./context.ts";
import { resolveMethod } from "./defaults/resolve.ts";
import type { Method } from "./method.ts";
import { initialState, type SolverEvent, type SolverState } from "./state.ts";
import { grow } from "./trial/growth.ts";
import { flyPilot } from "./trial/pilot.ts";
import { bestReplicate } from "./trial/selection.ts";
import type { Candidate } from "./trial/trial.ts";

export interface Prepared {
  readonly method: Method;
  readonly state: SolverState;
  readonly fitError: number;
  /** What `evolve` would yield from the state, if a trial run has already computed it. */
  readonly events?: readonly SolverEvent[];
}

export async function prepare(
  problem: Problem,
  request: MethodRequest,
  times: readonly number[],
  context: Context,
): Promise<Prepared> {
  const task = { ...context, problem, times };
  const pilot = request.fit?.select === "pilot" ? await flyPilot(task, request) : undefined;
  const { method, fit, events, doubt }: Candidate & { doubt?: number } = request.network?.units
    ? await bestReplicate(task, resolveMethod(problem, request), pilot)
    : await grow(task, request);
  if (fit.error > DOUBTFUL_ERROR) context.monitor.warn(poorFit(method, fit.error));
  else if (doubt !== undefined) context.monitor.warn(unverified(method, doubt));
  return { method, state: initialState(problem.time.start, fit.theta, fit.error), fitError: fit.error, events };
}
