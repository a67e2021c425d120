/** Keeps the running error estimate, and warns when it can no longer be ignored. */
import { randomStream } from "../../maths/random.ts";
import type { Model } from "../context.ts";
import type { Projection } from "../galerkin/projection.ts";
import type { Defect } from "../integrator/stepper.ts";
import { instantOf, type SolverState, walkersOf } from "../state.ts";
import { DOUBTFUL_ERROR, largeResidual, OPEN_WINDOW } from "./advice.ts";
import { hasOpenWindow } from "./independent.ts";
import { createResidualProbe } from "./residual.ts";

/** Measures the residual of the step that led to a state, and brings the state's estimate up to date. */
export type Audit = (state: SolverState, defect: Defect) => Promise<{ state: SolverState; residual: number }>;

export function createAudit(model: Model, projection: Projection): Audit {
  const { method, problem, seed, monitor } = model;
  const probe = createResidualProbe(model, projection);

  return async (state, defect) => {
    const { t, drift } = state;
    const first = state.saved === null;
    if (first && hasOpenWindow(model)) monitor.warn(OPEN_WINDOW);
    const random = randomStream(seed, "residual", state.steps);
    const residual = await probe({ ...instantOf(state), largestPeak: state.peak }, defect, random, walkersOf(state));
    const elapsed = t - drift.t;
    // No relative error exists while the solution is zero, as it may be at the start; later that is a lost solution.
    const growth = Number.isFinite(residual.growth) ? residual.growth : first ? 0 : 1 / elapsed;
    const error = Math.min(Number.MAX_VALUE, drift.error + (elapsed * (growth + drift.growth)) / 2);
    const warned = error - drift.fit > DOUBTFUL_ERROR;
    if (warned && !drift.warned) monitor.warn(largeResidual(method, t, problem.domain.type === "unbounded"));
    const peak = Number.isFinite(residual.peak) ? Math.max(state.peak, residual.peak) : state.peak;
    return { residual: residual.relative, state: { ...state, peak, drift: { ...drift, t, error, growth, warned } } };
  };
}
