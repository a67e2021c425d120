/** The loop that both schemes for densities run in: step control, snapshots and the warning. */
import { NumericalError } from "../../support/errors.ts";
import type { Kernels } from "../context.ts";
import { stepToward, verdictOn } from "../integrator/step-size.ts";
import type { Snapshot, SolverEvent, SolverState, UnitChange } from "../state.ts";
import type { Task } from "../strategy.ts";

export interface Attempt<State> {
  /** Of the time step, in units of what it may have. Not finite if the step failed. */
  readonly error: number;
  /** Of a step that is good enough: the state but for its time, and the residual relative to the right-hand side. */
  readonly result?: {
    readonly state: State;
    readonly residual: number;
    readonly changes?: readonly Omit<UnitChange, "t">[];
  };
}

export interface Scheme<State> {
  readonly tolerance: number;
  /** The power of the step by which an attempt's error grows. */
  readonly order: number;
  readonly kernels: Pick<Kernels, "assemblies">;
  /** What to do about an error above the tolerance. */
  advice(state: State): string;
  longestStep(state: State): number;
  attempt(state: State, step: number): Promise<Attempt<State>>;
  network(state: State): Pick<Snapshot, "theta" | "labels"> & { readonly units: number };
  dispose(): void;
}

/** As shares of the run. */
const STEP = { first: 1e-4, short: 1e-5, collapsed: 1e-11 };
/** A narrow start takes a few hundred short steps in a row. More than this would never end. */
const MOST_SHORT_STEPS = 1000;

export async function* march<State extends SolverState>(
  { problem, times, monitor }: Task,
  scheme: Scheme<State>,
  start: State,
): AsyncGenerator<SolverEvent> {
  const span = problem.time.end - problem.time.start;
  const wantedAt = (state: State): number => Math.min(state.stepSize ?? STEP.first * span, scheme.longestStep(state));

  function saved(state: State, residual: number): { snapshot: Snapshot; state: State } {
    const { t, estimate } = state;
    const isMissed = estimate.error > scheme.tolerance;
    if (isMissed && !estimate.warned) {
      monitor.warn(
        `The estimated error passed the tolerance of ${scheme.tolerance} by t = ${Number(t.toPrecision(6))}. ${scheme.advice(state)}`,
      );
    }
    const { units: _, ...network } = scheme.network(state);
    return {
      snapshot: { t, ...network, residual, errorEstimate: estimate.error },
      state: { ...state, saved: t, estimate: { ...estimate, t, warned: estimate.warned || isMissed } },
    };
  }

  /** A residual is that of a step, so the first row takes it from one that is not kept. */
  async function firstResidual(state: State): Promise<number> {
    for (let step = wantedAt(state); step > STEP.collapsed * span; step /= 10) {
      const { result } = await scheme.attempt(state, step);
      if (result) return result.residual;
    }
    throw collapse(state.t);
  }

  async function advance(state: State, target: number): Promise<SolverEvent & { state: State }> {
    const wanted = wantedAt(state);
    if (state.t === target) return saved(state, await firstResidual(state));
    const step = stepToward(target - state.t, wanted);
    const before = scheme.kernels.assemblies;
    const { error, result } = await scheme.attempt(state, step);
    const { next } = verdictOn(scheme.order, wanted, step, error);
    const shortSteps = next < STEP.short * span ? state.shortSteps + 1 : 0;
    if (next < STEP.collapsed * span || shortSteps > MOST_SHORT_STEPS) throw collapse(state.t);
    const reached = result?.state ?? state;
    const record = {
      t: state.t,
      step,
      accepted: Boolean(result),
      errorEstimate: error,
      units: scheme.network(reached).units,
    };
    const moved = {
      ...reached,
      shortSteps,
      stepSize: next,
      evaluations: state.evaluations + scheme.kernels.assemblies - before,
    };
    if (!result) return { step: record, state: moved };
    const t = step === target - state.t ? target : state.t + step;
    const changes = result.changes?.map((change) => ({ t, ...change }));
    return {
      step: record,
      changes,
      ...(t === target ? saved({ ...moved, t }, result.residual) : { state: { ...moved, t } }),
    };
  }

  try {
    let state = start;
    for (const target of times.filter((t) => t >= start.t && t !== start.saved)) {
      while (state.saved !== target) {
        const event = await advance(state, target);
        state = event.state;
        yield event;
      }
    }
  } finally {
    scheme.dispose();
  }
}

const collapse = (t: number): NumericalError =>
  new NumericalError(
    `the step size collapsed at t = ${Number(t.toPrecision(6))}: the drift is not finite there, or the density escapes to infinity or collapses onto a surface`,
    "Check that the drift is defined on all of space and points inward far out, and that there is some diffusion.",
  );
