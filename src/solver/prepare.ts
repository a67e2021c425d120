/** Everything before the first step: the defaults, the network's size and the fit. */
import type { Problem } from "../problem/problem.ts";
import type { MethodRequest } from "../schema/method.ts";
import { type Context, createModel } from "./context.ts";
import { resolveMethod } from "./defaults/resolve.ts";
import { type Fit, fitReplicates } from "./fit/fit.ts";
import type { Method } from "./method.ts";
import { initialState, type SolverState } from "./state.ts";

export interface Prepared {
  readonly method: Method;
  readonly state: SolverState;
  readonly fitError: number;
}

export async function prepare(problem: Problem, request: MethodRequest, context: Context): Promise<Prepared> {
  const method = resolveMethod(problem, request);
  const model = createModel(problem, method, context);
  let best: Fit | undefined;
  try {
    for await (const fit of fitReplicates(model)) {
      if (!best || fit.error < best.error) best = fit;
      if (best.error <= method.fit.tolerance) break;
    }
  } finally {
    model.kernels.dispose();
  }
  const { theta, error } = best as Fit;
  return { method, state: initialState(problem.time.start, theta, error), fitError: error };
}
