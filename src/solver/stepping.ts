/** A model's samples and stepper, put together: from a state, it proposes a step of a given size. */
import { randomStream } from "../maths/random.ts";
import { notFinite } from "./advice.ts";
import { nextDamping, PROBING_DAMPING } from "./damping.ts";
import { createMeasure, type Measure, type StepSamples } from "./galerkin/measure.ts";
import { FADED } from "./galerkin/size.ts";
import { createGalerkin, type Galerkin, type Size } from "./galerkin/system.ts";
import { supplyIntegrals } from "./integrals/nonlocal.ts";
import { INTEGRATORS } from "./integrator/create.ts";
import type { Proposal, Stepper } from "./integrator/stepper.ts";
import { assemblyOptions } from "./linear/options.ts";
import type { Model } from "./model.ts";
import type { Sampler } from "./sampler/sampler.ts";
import { type History, instantOf, type SolverState, walkersOf } from "./state.ts";

/** To which a scheme with fixed steps, and so without `rtol`, solves its stages. */
const FIXED_STEP_TOLERANCE = 1e-6;
/** No tolerance is finer than this many of the backend's rounding errors. */
const ROUNDING = 20;

export type Origin = Pick<SolverState, "t" | "theta" | "steps" | "history" | "peak" | "walkers">;

/** What a strategy may bring in place of the method's own. */
export interface OwnStepping {
  readonly sampler: Sampler;
  /** Adds to each system before it is solved. */
  regularized(solve: Galerkin["solve"]): Galerkin["solve"];
}

export interface Proposed {
  readonly samples: StepSamples;
  /** That which the step began with. */
  readonly history: History<Float64Array>;
  /** Absent if the step is not finite. */
  readonly proposal?: Proposal;
}

export class Stepping {
  readonly galerkin: Galerkin;
  private readonly model: Model;
  private readonly measure: Measure;
  private readonly stepper: Stepper;

  constructor(model: Model, own?: OwnStepping) {
    const { method } = model;
    const integrator = INTEGRATORS[method.integrator.type];
    const sampling = { ...method.sampler, negligible: integrator.negligible?.(method.integrator) };
    supplyIntegrals(model);
    this.model = model;
    this.galerkin = createGalerkin(model);
    this.measure = createMeasure(model, sampling, method.galerkin.metric, own?.sampler);
    const solve = own?.regularized(this.galerkin.solve) ?? this.galerkin.solve;
    this.stepper = integrator.create(model, { ...this.galerkin, solve });
  }

  async propose(from: Origin, step: number): Promise<Proposed> {
    const { samples, history } = await this.begin(from);
    const tolerance = (size: Size): number => this.tolerance(size, from.peak);
    return {
      samples,
      history,
      proposal: await this.stepper({ ...instantOf(from), ...history, tolerance }, step, samples),
    };
  }

  /** The samples of the next step, and the history that it begins with. */
  async begin(from: Origin): Promise<Proposed> {
    const random = randomStream(this.model.seed, "samples", from.steps);
    const drawn = await this.measure(instantOf(from), random, walkersOf(from));
    const options = assemblyOptions(this.model, from.steps, from.history?.damping ?? 0);
    const samples: StepSamples = {
      ...drawn,
      options,
      async at(instant) {
        const { count, columns } = await drawn.at(instant);
        return { count, columns, options };
      },
    };
    if (!from.history) return { samples, history: await this.firstHistory(from, samples) };
    const rate = new Float64Array(from.history.rate);
    // The last subset's θ' says nothing of this one's.
    return { samples, history: { ...from.history, rate: options?.subset ? rate.fill(0) : rate } };
  }

  private async firstHistory(from: Origin, samples: StepSamples): Promise<History<Float64Array>> {
    const system = await this.galerkin.assemble(instantOf(from), samples);
    const probe = await this.galerkin.solve(system, { damping: PROBING_DAMPING });
    const residual = (probe?.residualSquare ?? 0) / system.targetSquare || 0;
    const damping = nextDamping(this.model.method, PROBING_DAMPING, { scheme: "start", residual });
    const solution = await this.galerkin.solve(system, { damping });
    if (!solution) throw notFinite(this.model.problem.time, from.t);
    return { rate: solution.delta, damping, relativeRate: 0, residualRate: 0 };
  }

  /** atol is an error at the solution's peak, with the solution's shape, so it means the same in every metric. */
  private tolerance({ norm, peak }: Size, largestPeak: number): number {
    const { rtol: asked = FIXED_STEP_TOLERANCE, atol = 0 } = this.model.method.integrator;
    const rtol = Math.max(asked, ROUNDING * this.model.backend.epsilon);
    return peak > 0 ? (norm / peak) * (rtol * Math.max(peak, FADED * largestPeak) + atol) : atol;
  }
}

export function storedHistory({ rate, damping, relativeRate, residualRate }: History<Float64Array>): History {
  return { rate: [...rate], damping, relativeRate, residualRate };
}
