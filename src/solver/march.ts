/** One leg of a run: turns a state into the next, by one attempted step or one snapshot. */
import { randomStream } from "../maths/random.ts";
import { NumericalError } from "../support/errors.ts";
import type { Model } from "./context.ts";
import { createMeasure, type Measure, type StepSamples } from "./galerkin/measure.ts";
import { createProjection, type Projection, type Size } from "./galerkin/projection.ts";
import { firstStep, judge, stepToward } from "./integrator/controller.ts";
import { INTEGRATORS } from "./integrator/create.ts";
import { FIRST_DAMPING } from "./integrator/damping.ts";
import type { Stepper, Tangent } from "./integrator/stepper.ts";
import { createResidualProbe, type ResidualProbe } from "./residual.ts";
import type { Instant } from "./sampler/sampler.ts";
import type { SolverEvent, SolverState } from "./state.ts";

/** As shares of the leg: a step that has collapsed, and one that is too short to keep up for many attempts. */
const COLLAPSED = 1e-13;
const CRAWL = { step: 2e-6, attempts: 2000 };
/** A solution that has decayed below this share of its largest size is no longer followed to relative accuracy. */
const FADED = 1e-4;
const FIXED_STEP_TOLERANCE = 1e-6;

const instantOf = ({ t, theta }: SolverState): Instant => ({ t, theta: Float64Array.from(theta) });
const walkersOf = ({ walkers }: SolverState): Float64Array[] | undefined => walkers?.map((x) => Float64Array.from(x));
const clock = (t: number): string => `t = ${Number(t.toPrecision(6))}`;

export class March {
  private readonly model: Model;
  private readonly span: number;
  private readonly projection: Projection;
  private readonly measure: Measure;
  private readonly stepper: Stepper;
  private readonly probe: ResidualProbe;

  constructor(model: Model) {
    const { problem, method } = model;
    this.model = model;
    this.span = problem.time.end - problem.time.start;
    this.projection = createProjection(model);
    this.measure = createMeasure(model, method.sampler, method.galerkin.metric);
    this.stepper = INTEGRATORS[method.integrator.type].create(model, this.projection);
    this.probe = createResidualProbe(model, this.projection);
  }

  /** Attempts one step toward a saved time, and takes the snapshot if it gets there. */
  async advance(state: SolverState, target: number): Promise<SolverEvent> {
    const { kernels } = this.model;
    const before = kernels.assemblies;
    const event = state.t === target ? await this.snapshot(state) : await this.attempt(state, target);
    return { ...event, state: { ...event.state, evaluations: state.evaluations + kernels.assemblies - before } };
  }

  private async attempt(state: SolverState, target: number): Promise<SolverEvent> {
    const { integrator, galerkin } = this.model.method;
    const from = instantOf(state);
    const samples = await this.samplesAt(state);
    const wanted = state.pace?.step ?? firstStep(integrator, this.span);
    const damping = this.dampingOf(state);
    const rate = state.pace ? Float64Array.from(state.pace.rate) : await this.velocity(from, samples, damping);
    const step = stepToward(target - state.t, wanted);
    const allowance = (size: Size): number => this.allowance(size, state.peak);
    const proposal = await this.stepper({ ...from, rate, damping, allowance }, step, samples);

    const error = proposal ? (proposal.error ?? 0) : Number.POSITIVE_INFINITY;
    const { accepted, next } = judge(integrator, wanted, step, error);
    const crawling = next < CRAWL.step * this.span && integrator.step === undefined ? state.crawling + 1 : 0;
    if (!accepted && next >= wanted) throw this.notFinite(state.t);
    if (next < COLLAPSED * this.span || crawling > CRAWL.attempts) throw this.collapse(state.t, next, !proposal);

    const record = { t: state.t, step, accepted, errorEstimate: proposal?.error };
    if (!accepted || !proposal)
      return { step: record, state: { ...state, crawling, pace: { step: next, rate: [...rate], damping } } };
    const arrived = step === target - state.t;
    const moved: SolverState = {
      ...state,
      t: arrived ? target : state.t + step,
      theta: [...proposal.theta],
      steps: state.steps + 1,
      crawling,
      pace: { step: next, rate: [...proposal.rate], damping: galerkin.regularization ?? proposal.damping },
      walkers: samples.walkers?.map((x) => [...x]) ?? null,
    };
    return { step: record, ...(arrived ? await this.snapshot(moved, proposal.tangent) : { state: moved }) };
  }

  private async snapshot(state: SolverState, given?: Tangent): Promise<SolverEvent> {
    const { t, theta } = instantOf(state);
    const tangent = given ?? {
      t,
      theta,
      rate: await this.velocity({ t, theta }, await this.samplesAt(state), this.dampingOf(state)),
    };
    const residual = await this.probe(
      tangent,
      randomStream(this.model.seed, "residual", state.steps),
      walkersOf(state),
    );
    const peak = Math.max(state.peak, residual.peak || 0);
    const growth = residual.norm / residual.solutionNorm;
    const usable = Number.isFinite(growth) ? growth : 0;
    const error = state.drift.error + ((t - (state.saved ?? t)) * (usable + state.drift.growth)) / 2;
    return {
      snapshot: { t, theta, residual: residual.relative, errorEstimate: error },
      state: { ...state, saved: t, peak, drift: { error, growth: usable } },
    };
  }

  private samplesAt(state: SolverState): Promise<StepSamples> {
    return this.measure(instantOf(state), randomStream(this.model.seed, "samples", state.steps), walkersOf(state));
  }

  private dampingOf(state: SolverState): number {
    return state.pace?.damping ?? this.model.method.galerkin.regularization ?? FIRST_DAMPING;
  }

  private async velocity(instant: Instant, samples: StepSamples, damping: number): Promise<Float64Array> {
    const solution = this.projection.solve(await this.projection.assemble(instant, samples), damping);
    if (!solution) throw this.notFinite(instant.t);
    return solution.delta;
  }

  /** atol is an error at the solution's peak, with the solution's shape, so it means the same in every metric. */
  private allowance({ norm, peak }: Size, largestPeak: number): number {
    const { rtol = FIXED_STEP_TOLERANCE, atol = 0 } = this.model.method.integrator;
    return peak > 0 ? (norm / peak) * (rtol * Math.max(peak, FADED * largestPeak) + atol) : atol;
  }

  private notFinite(t: number): NumericalError {
    return new NumericalError(
      `the solution or its right-hand side is not finite at ${clock(t)}`,
      "Check that the right-hand side is defined for every value that u takes. If the scheme is unstable, try a smaller integrator.step, or integrator.type: esdirk4.",
    );
  }

  private collapse(t: number, step: number, notFinite: boolean): NumericalError {
    if (notFinite) return this.notFinite(t);
    const stiff = this.model.method.integrator.type === "esdirk4" ? "more network.units" : "integrator.type: esdirk4";
    return new NumericalError(
      `the step size collapsed to ${step.toExponential(1)} at ${clock(t)}: the solution blows up there, or the system is too stiff or too noisy`,
      `Try ${stiff}, a larger galerkin.regularization, more sampler.samples or a larger integrator.rtol.`,
    );
  }
}
