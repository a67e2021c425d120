/** Adds up the residual into an estimate of the error, and warns when it can no longer be ignored. */
import { randomStream } from "../../maths/random.ts";
import { DOUBTFUL_ERROR, largeResidual, OPEN_WINDOW } from "../advice.ts";
import type { Galerkin, Residual } from "../galerkin/system.ts";
import type { Model } from "../model.ts";
import { instantOf, type SolverState, walkersOf } from "../state.ts";
import { hasOpenWindow } from "./independent.ts";
import { createResidualProbe } from "./residual.ts";

/** Measures the residual of the step that led to a state, and brings the state's estimate up to date. */
export type Estimator = (state: SolverState, residual: Residual) => Promise<{ state: SolverState; residual: number }>;

export function createEstimator(model: Model, galerkin: Galerkin): Estimator {
  const { method, problem, seed, monitor } = model;
  const probe = createResidualProbe(model, galerkin);

  return async (state, residualOn) => {
    const { t, estimate } = state;
    const first = state.saved === null;
    if (first && hasOpenWindow(model)) monitor.warn(OPEN_WINDOW);
    const random = randomStream(seed, "residual", state.steps);
    const residual = await probe(
      { ...instantOf(state), largestPeak: state.peak },
      residualOn,
      random,
      walkersOf(state),
    );
    const elapsed = t - estimate.t;
    // No relative error exists while the solution is zero, as it may be at the start; later that is a lost solution.
    const growth = Number.isFinite(residual.growth) ? residual.growth : first ? 0 : 1 / elapsed;
    const error = Math.min(Number.MAX_VALUE, estimate.error + (elapsed * (growth + estimate.growth)) / 2);
    const warned = error - estimate.fit > (method.tolerance ?? DOUBTFUL_ERROR);
    if (warned && !estimate.warned) monitor.warn(largeResidual(method, problem.time, t, !problem.domain.bounds));
    const peak = Number.isFinite(residual.peak) ? Math.max(state.peak, residual.peak) : state.peak;
    return {
      residual: residual.relative,
      state: { ...state, peak, estimate: { ...estimate, t, error, growth, warned } },
    };
  };
}
