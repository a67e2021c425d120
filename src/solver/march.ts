/** One leg of a run with a network of one size: turns a state into the next, by one attempted step or one snapshot. */
import { createEstimator, type Estimator } from "./estimate/accumulate.ts";
import type { Galerkin, Residual } from "./galerkin/system.ts";
import { type Conservation, createConservation } from "./integrals/conserve.ts";
import { KEPT_ERROR, StepControl } from "./integrator/controller.ts";
import type { Model } from "./model.ts";
import { instantOf, type SolverEvent, type SolverState } from "./state.ts";
import { type OwnStepping, Stepping, storedHistory } from "./stepping.ts";

/** However seldom the solution is saved, the residual is measured after this share of the leg. */
const ESTIMATE_INTERVAL = 0.05;

/** What a strategy may bring in place of the method's sampler and the usual estimate. */
export interface OwnParts extends OwnStepping {
  /** It sees every accepted step. */
  estimator(galerkin: Galerkin): Estimator;
}

export class March {
  private readonly model: Model;
  private readonly stepping: Stepping;
  private readonly control: StepControl;
  private readonly conserve?: Conservation;
  private readonly estimate: Estimator;
  private readonly estimateInterval: number;

  constructor(model: Model, own?: OwnParts) {
    const { problem } = model;
    this.model = model;
    this.stepping = new Stepping(model, own);
    this.control = new StepControl(problem);
    this.conserve = createConservation(model);
    this.estimate = own?.estimator(this.stepping.galerkin) ?? createEstimator(model, this.stepping.galerkin);
    this.estimateInterval = own ? 0 : ESTIMATE_INTERVAL * (problem.time.end - problem.time.start);
  }

  /** Attempts one step toward a saved time, and takes the snapshot if it gets there. */
  async advance(state: SolverState, target: number): Promise<SolverEvent> {
    const { kernels } = this.model;
    const before = kernels.assemblies;
    const event = state.t === target ? await this.firstSnapshot(state) : await this.attempt(state, target);
    return { ...event, state: { ...event.state, evaluations: state.evaluations + kernels.assemblies - before } };
  }

  private async attempt(state: SolverState, target: number): Promise<SolverEvent> {
    const { integrator, network } = this.model.method;
    const step = this.control.plan(integrator, state, target);
    const { samples, history, proposal } = await this.stepping.propose({ ...state, t: step.start }, step.size);
    const error = proposal ? (proposal.error ?? 0) : Number.POSITIVE_INFINITY;
    const { accepted, ...controlled } = this.control.judge(integrator, state, step, error);

    const record = { t: state.t, step: step.size, accepted, errorEstimate: proposal?.error, units: network.units };
    if (!accepted || !proposal) {
      const damping = Math.max(history.damping, proposal?.damping ?? 0);
      return { step: record, state: { ...state, ...controlled, history: storedHistory({ ...history, damping }) } };
    }
    const moved: SolverState = {
      ...state,
      ...controlled,
      t: step.end,
      theta: [...proposal.theta],
      steps: state.steps + 1,
      history: storedHistory(proposal),
      estimate: { ...state.estimate, error: state.estimate.error + KEPT_ERROR * error * (integrator.rtol ?? 0) },
      walkers: (await samples.walkersAfter(proposal.residual))?.map((x) => [...x]) ?? null,
    };
    if (moved.t === target) return { step: record, ...(await this.snapshot(moved, proposal.residual)) };
    const due = moved.t - state.estimate.t >= this.estimateInterval;
    return { step: record, state: due ? (await this.estimate(moved, proposal.residual)).state : moved };
  }

  private async firstSnapshot(state: SolverState): Promise<SolverEvent> {
    const { history } = await this.stepping.begin(state);
    return this.snapshot(state, this.stepping.galerkin.residualAt(instantOf(state), history.rate));
  }

  private async snapshot(before: SolverState, residualOn: Residual): Promise<SolverEvent> {
    const { state, residual } = await this.estimate(before, residualOn);
    const kept = await this.conserve?.(
      { ...instantOf(state), units: this.model.method.network.units },
      state.conserved,
    );
    const snapshot = { ...instantOf(state), residual, errorEstimate: state.estimate.error };
    if (!kept) return { snapshot, state: { ...state, saved: state.t } };
    return {
      snapshot: { ...snapshot, theta: kept.theta, integrals: kept.integrals },
      state: { ...state, saved: state.t, theta: [...kept.theta], conserved: kept.goals },
    };
  }
}
