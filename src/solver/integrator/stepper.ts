/** A stepper proposes a step; the controller decides whether to take it. */
import type { StepSamples } from "../galerkin/measure.ts";
import type { Residual, Size } from "../galerkin/system.ts";
import type { Instant } from "../sampler/sampler.ts";
import type { History } from "../state.ts";

export interface StepStart extends Instant, History<Float64Array> {
  /** The error that one step may make, for a solution of this size. */
  tolerance(size: Size): number;
}

export interface Proposal extends History<Float64Array> {
  readonly theta: Float64Array;
  /** The local error over its tolerance; absent for a fixed-step scheme. */
  readonly error?: number;
  /** How far the step's ∂U/∂t is from f. */
  readonly residual: Residual;
}

/** Returns undefined if the step is not finite. */
export type Stepper = (from: StepStart, step: number, samples: StepSamples) => Promise<Proposal | undefined>;

/** A first-order scheme moves on a straight line; at its middle, the residual includes the error of the time step. */
export function midpointOf(from: Instant, to: Float64Array, step: number): Instant {
  return { t: from.t + step / 2, theta: to.map((value, i) => (value + from.theta[i]) / 2) };
}

export const errorRatio = (error: number, tolerance: number): number => (error === 0 ? 0 : error / tolerance);
