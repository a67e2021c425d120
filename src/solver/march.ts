/** One leg of a run: turns a state into the next, by one attempted step or one snapshot. */
import { randomStream } from "../maths/random.ts";
import { collapse, notFinite } from "./advice.ts";
import { nextDamping, PROBING_DAMPING } from "./damping.ts";
import { createEstimator, type Estimator } from "./estimate/accumulate.ts";
import { createMeasure, type Measure, type StepSamples } from "./galerkin/measure.ts";
import { createGalerkin, type Galerkin, type Residual, type Size } from "./galerkin/system.ts";
import { firstStep, judge, stepToward } from "./integrator/controller.ts";
import { INTEGRATORS } from "./integrator/create.ts";
import type { Stepper } from "./integrator/stepper.ts";
import { assemblyOptions } from "./linear/options.ts";
import type { Model } from "./model.ts";
import type { Sampler } from "./sampler/sampler.ts";
import { type History, instantOf, type SolverEvent, type SolverState, walkersOf } from "./state.ts";

/** As shares of the leg: a step that the clock can hardly resolve, and one that would take half a million more. */
const COLLAPSED = 1e-13;
const SHORT = { step: 2e-6, attempts: 2000 };
/** A solution that has decayed below this share of its largest size is no longer followed to relative accuracy. */
const FADED = 1e-4;
/** To which a scheme with fixed steps, and so without `rtol`, solves its stages. */
const FIXED_STEP_TOLERANCE = 1e-6;
/** No tolerance is finer than this many of the backend's rounding errors. */
const ROUNDING = 20;
/** An embedded estimate is of the lower order; about this share of it is the error of the step that is kept. */
const KEPT_ERROR = 0.2;
/** However seldom the solution is saved, the residual is measured after this share of the leg. */
const ESTIMATE_INTERVAL = 0.05;

/** What a strategy may bring in place of the method's sampler and the usual estimate. */
export interface OwnParts {
  readonly sampler: Sampler;
  /** It sees every accepted step. */
  estimator(galerkin: Galerkin): Estimator;
  /** Adds to each system before it is solved. */
  restrained(solve: Galerkin["solve"]): Galerkin["solve"];
}

export class March {
  private readonly model: Model;
  private readonly span: number;
  private readonly galerkin: Galerkin;
  private readonly measure: Measure;
  private readonly stepper: Stepper;
  private readonly estimate: Estimator;
  private readonly estimateInterval: number;

  constructor(model: Model, own?: OwnParts) {
    const { problem, method } = model;
    const integrator = INTEGRATORS[method.integrator.type];
    this.model = model;
    this.span = problem.time.end - problem.time.start;
    this.galerkin = createGalerkin(model);
    this.measure = createMeasure(
      model,
      { ...method.sampler, negligible: integrator.negligible?.(method.integrator) },
      method.galerkin.metric,
      own?.sampler,
    );
    this.stepper = integrator.create(
      model,
      own ? { ...this.galerkin, solve: own.restrained(this.galerkin.solve) } : this.galerkin,
    );
    this.estimate = own?.estimator(this.galerkin) ?? createEstimator(model, this.galerkin);
    this.estimateInterval = own ? 0 : ESTIMATE_INTERVAL * this.span;
  }

  /** Attempts one step toward a saved time, and takes the snapshot if it gets there. */
  async advance(state: SolverState, target: number): Promise<SolverEvent> {
    const { kernels } = this.model;
    const before = kernels.assemblies;
    const event = state.t === target ? await this.firstSnapshot(state) : await this.attempt(state, target);
    return { ...event, state: { ...event.state, evaluations: state.evaluations + kernels.assemblies - before } };
  }

  private async attempt(state: SolverState, target: number): Promise<SolverEvent> {
    const { method } = this.model;
    const { integrator } = method;
    const samples = await this.samplesAt(state);
    const history = await this.historyOf(state, samples);
    const wanted = state.stepSize ?? firstStep(integrator, this.span);
    const step = stepToward(target - state.t, wanted);
    const tolerance = (size: Size): number => this.tolerance(size, state.peak);
    const proposal = await this.stepper({ ...instantOf(state), ...history, tolerance }, step, samples);

    const error = proposal ? (proposal.error ?? 0) : Number.POSITIVE_INFINITY;
    const { accepted, next } = judge(integrator, wanted, step, error);
    const shortSteps = next < SHORT.step * this.span && integrator.step === undefined ? state.shortSteps + 1 : 0;
    if (!accepted && next >= wanted) throw notFinite(state.t);
    if (next < COLLAPSED * this.span || shortSteps > SHORT.attempts)
      throw proposal ? collapse(method, state.t, next) : notFinite(state.t);

    const record = { t: state.t, step, accepted, errorEstimate: proposal?.error, units: method.network.units };
    if (!accepted || !proposal) {
      const damping = Math.max(history.damping, proposal?.damping ?? 0);
      return {
        step: record,
        state: { ...state, shortSteps, stepSize: next, history: stored({ ...history, damping }) },
      };
    }
    const arrived = step === target - state.t;
    const moved: SolverState = {
      ...state,
      t: arrived ? target : state.t + step,
      theta: [...proposal.theta],
      steps: state.steps + 1,
      shortSteps,
      stepSize: next,
      history: stored(proposal),
      estimate: { ...state.estimate, error: state.estimate.error + KEPT_ERROR * error * (integrator.rtol ?? 0) },
      walkers: samples.walkers?.map((x) => [...x]) ?? null,
    };
    if (arrived) return { step: record, ...(await this.snapshot(moved, proposal.residual)) };
    const due = moved.t - state.estimate.t >= this.estimateInterval;
    return { step: record, state: due ? (await this.estimate(moved, proposal.residual)).state : moved };
  }

  private async firstSnapshot(state: SolverState): Promise<SolverEvent> {
    const { rate } = await this.historyOf(state, await this.samplesAt(state));
    return this.snapshot(state, this.galerkin.residualAt(instantOf(state), rate));
  }

  private async snapshot(before: SolverState, residualOn: Residual): Promise<SolverEvent> {
    const { state, residual } = await this.estimate(before, residualOn);
    return {
      snapshot: { ...instantOf(state), residual, errorEstimate: state.estimate.error },
      state: { ...state, saved: state.t },
    };
  }

  private async samplesAt(state: SolverState): Promise<StepSamples> {
    const { seed } = this.model;
    const drawn = await this.measure(instantOf(state), randomStream(seed, "samples", state.steps), walkersOf(state));
    const options = assemblyOptions(this.model, state.steps, state.history?.damping ?? 0);
    return { ...drawn, options, at: async (instant) => ({ ...(await drawn.at(instant)), options }) };
  }

  private async historyOf(state: SolverState, samples: StepSamples): Promise<History<Float64Array>> {
    if (state.history) {
      const rate = new Float64Array(state.history.rate);
      // The last subset's θ' says nothing of this one's.
      return { ...state.history, rate: samples.options?.subset ? rate.fill(0) : rate };
    }
    const system = await this.galerkin.assemble(instantOf(state), samples);
    const probe = await this.galerkin.solve(system, { damping: PROBING_DAMPING });
    const residual = (probe?.residualSquare ?? 0) / system.targetSquare || 0;
    const damping = nextDamping(this.model.method, PROBING_DAMPING, { scheme: "start", residual });
    const solution = await this.galerkin.solve(system, { damping });
    if (!solution) throw notFinite(state.t);
    return { rate: solution.delta, damping, relativeRate: 0, residualRate: 0 };
  }

  /** atol is an error at the solution's peak, with the solution's shape, so it means the same in every metric. */
  private tolerance({ norm, peak }: Size, largestPeak: number): number {
    const { rtol: asked = FIXED_STEP_TOLERANCE, atol = 0 } = this.model.method.integrator;
    const rtol = Math.max(asked, ROUNDING * this.model.backend.epsilon);
    return peak > 0 ? (norm / peak) * (rtol * Math.max(peak, FADED * largestPeak) + atol) : atol;
  }
}

function stored({ rate, damping, relativeRate, residualRate }: History<Float64Array>): History {
  return { rate: [...rate], damping, relativeRate, residualRate };
}
