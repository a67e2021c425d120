/** A stepper proposes a step; the controller decides whether to take it. */
import type { Samples, StepSamples } from "../galerkin/measure.ts";
import type { Size } from "../galerkin/projection.ts";
import type { Instant } from "../sampler/sampler.ts";

/** What a step passes on to the next. */
export interface Momentum {
  /** θ' of late. */
  readonly rate: Float64Array;
  /** The regularisation λ. */
  readonly damping: number;
  /** A relative size of the stepper's own choosing, by which it scales its regularisation; 0 at first. */
  readonly level: number;
}

export interface Departure extends Instant, Momentum {
  /** The error that one step may make, for a solution of this size. */
  allowance(size: Size): number;
}

/** The weighted residual of each equation along a step, on any samples. */
export type Defect = (samples: Samples) => Promise<Float64Array[]>;

export interface Proposal extends Momentum {
  readonly theta: Float64Array;
  /** The local error over its allowance; absent for a fixed-step scheme. */
  readonly error?: number;
  readonly defect: Defect;
}

/** Returns undefined if the step is not finite. */
export type Stepper = (from: Departure, step: number, samples: StepSamples) => Promise<Proposal | undefined>;

/** A first-order scheme moves on a straight line; at its middle, the residual includes the error of the time step. */
export function midpointOf(from: Instant, to: Float64Array, step: number): Instant {
  return { t: from.t + step / 2, theta: to.map((value, i) => (value + from.theta[i]) / 2) };
}

export const errorRatio = (gap: number, allowance: number): number => (gap === 0 ? 0 : gap / allowance);
