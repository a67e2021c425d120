/** One leg of a run: turns a state into the next, by one attempted step or one snapshot. */
import { randomStream } from "../maths/random.ts";
import { clamp } from "../maths/vector.ts";
import { collapse, notFinite } from "./audit/advice.ts";
import { type Audit, createAudit } from "./audit/audit.ts";
import type { Model } from "./context.ts";
import { createMeasure, type Measure, type StepSamples } from "./galerkin/measure.ts";
import { createProjection, type Projection, type Size } from "./galerkin/projection.ts";
import { firstStep, judge, stepToward } from "./integrator/controller.ts";
import { INTEGRATORS } from "./integrator/create.ts";
import type { Defect, Momentum, Stepper } from "./integrator/stepper.ts";
import { instantOf, type Pace, type SolverEvent, type SolverState, walkersOf } from "./state.ts";

/** As shares of the leg: a step that has collapsed, and one that is too short to keep up for many attempts. */
const COLLAPSED = 1e-13;
const CRAWL = { step: 2e-6, attempts: 2000 };
/** A solution that has decayed below this share of its largest size is no longer followed to relative accuracy. */
const FADED = 1e-4;
const FIRST_DAMPING = { least: 1e-8, most: 1e-2 };
/** To which a scheme with fixed steps, and so without `rtol`, solves its stages. */
const FIXED_STEP_TOLERANCE = 1e-6;
/** No tolerance is finer than this many of the backend's rounding errors. */
const ROUNDING = 20;
/** An embedded estimate is of the lower order; about this share of it is the error of the step that is kept. */
const KEPT_ERROR = 0.2;
/** However seldom the solution is saved, the residual is measured after this share of the leg. */
const AUDIT_INTERVAL = 0.05;

export class March {
  private readonly model: Model;
  private readonly span: number;
  private readonly projection: Projection;
  private readonly measure: Measure;
  private readonly stepper: Stepper;
  private readonly audit: Audit;

  constructor(model: Model) {
    const { problem, method } = model;
    const integrator = INTEGRATORS[method.integrator.type];
    this.model = model;
    this.span = problem.time.end - problem.time.start;
    this.projection = createProjection(model);
    this.measure = createMeasure(
      model,
      { ...method.sampler, negligible: integrator.negligible?.(method.integrator) },
      method.galerkin.metric,
    );
    this.stepper = integrator.create(model, this.projection);
    this.audit = createAudit(model, this.projection);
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
    const momentum = await this.momentumOf(state, samples);
    const wanted = state.pace?.step ?? firstStep(integrator, this.span);
    const step = stepToward(target - state.t, wanted);
    const allowance = (size: Size): number => this.allowance(size, state.peak);
    const proposal = await this.stepper({ ...instantOf(state), ...momentum, allowance }, step, samples);

    const error = proposal ? (proposal.error ?? 0) : Number.POSITIVE_INFINITY;
    const { accepted, next } = judge(integrator, wanted, step, error);
    const crawling = next < CRAWL.step * this.span && integrator.step === undefined ? state.crawling + 1 : 0;
    if (!accepted && next >= wanted) throw notFinite(state.t);
    if (next < COLLAPSED * this.span || crawling > CRAWL.attempts)
      throw proposal ? collapse(method, state.t, next) : notFinite(state.t);

    const record = { t: state.t, step, accepted, errorEstimate: proposal?.error };
    if (!accepted || !proposal) {
      const damping = Math.max(momentum.damping, proposal?.damping ?? 0);
      return { step: record, state: { ...state, crawling, pace: this.paceOf({ ...momentum, damping }, next) } };
    }
    const arrived = step === target - state.t;
    const moved: SolverState = {
      ...state,
      t: arrived ? target : state.t + step,
      theta: [...proposal.theta],
      steps: state.steps + 1,
      crawling,
      pace: this.paceOf(proposal, next),
      drift: { ...state.drift, error: state.drift.error + KEPT_ERROR * error * (integrator.rtol ?? 0) },
      walkers: samples.walkers?.map((x) => [...x]) ?? null,
    };
    if (arrived) return { step: record, ...(await this.snapshot(moved, proposal.defect)) };
    const due = moved.t - state.drift.t >= AUDIT_INTERVAL * this.span;
    return { step: record, state: due ? (await this.audit(moved, proposal.defect)).state : moved };
  }

  private async firstSnapshot(state: SolverState): Promise<SolverEvent> {
    const { rate } = await this.momentumOf(state, await this.samplesAt(state));
    return this.snapshot(state, this.projection.defectAt(instantOf(state), rate));
  }

  private async snapshot(before: SolverState, defect: Defect): Promise<SolverEvent> {
    const { state, residual } = await this.audit(before, defect);
    return {
      snapshot: { ...instantOf(state), residual, errorEstimate: state.drift.error },
      state: { ...state, saved: state.t },
    };
  }

  private samplesAt(state: SolverState): Promise<StepSamples> {
    return this.measure(instantOf(state), randomStream(this.model.seed, "samples", state.steps), walkersOf(state));
  }

  private async momentumOf(state: SolverState, samples: StepSamples): Promise<Momentum> {
    if (state.pace) return { ...state.pace, rate: new Float64Array(state.pace.rate) };
    const given = this.model.method.galerkin.regularization;
    const system = await this.projection.assemble(instantOf(state), samples);
    // A first solve tells the relative residual, and with it how much regularisation is harmless.
    const misfit = this.projection.solve(system, FIRST_DAMPING.least)?.misfit ?? 0;
    const damping = given ?? clamp(misfit / system.targetSquare || 0, FIRST_DAMPING.least, FIRST_DAMPING.most);
    const solution = this.projection.solve(system, damping);
    if (!solution) throw notFinite(state.t);
    return { rate: solution.delta, damping, level: 0 };
  }

  private paceOf({ rate, damping, level }: Momentum, step: number): Pace {
    return { step, rate: [...rate], damping: this.model.method.galerkin.regularization ?? damping, level };
  }

  /** atol is an error at the solution's peak, with the solution's shape, so it means the same in every metric. */
  private allowance({ norm, peak }: Size, largestPeak: number): number {
    const { rtol: asked = FIXED_STEP_TOLERANCE, atol = 0 } = this.model.method.integrator;
    const rtol = Math.max(asked, ROUNDING * this.model.backend.epsilon);
    return peak > 0 ? (norm / peak) * (rtol * Math.max(peak, FADED * largestPeak) + atol) : atol;
  }
}
