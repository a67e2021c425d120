/** A stepper proposes a step; the controller decides whether to take it. */
import type { StepSamples } from "../galerkin/measure.ts";
import type { Size } from "../galerkin/projection.ts";
import type { Instant } from "../sampler/sampler.ts";

/** Where a step starts, with what the previous one learned. */
export interface Departure extends Instant {
  /** The latest θ'. */
  readonly rate: Float64Array;
  readonly damping: number;
  /** The error that one step may make, for a solution of this size. */
  allowance(size: Size): number;
}

/** A θ' at a point of the path, where the residual tells how well the path follows the equation. */
export interface Tangent extends Instant {
  readonly rate: Float64Array;
}

export interface Proposal {
  readonly theta: Float64Array;
  readonly rate: Float64Array;
  /** The regularisation for the next step. */
  readonly damping: number;
  /** The local error over its allowance; absent for a fixed-step scheme. */
  readonly error?: number;
  /** Absent if the scheme never forms θ'. */
  readonly tangent?: Tangent;
}

/** Returns undefined if the step is not finite. */
export type Stepper = (from: Departure, step: number, samples: StepSamples) => Promise<Proposal | undefined>;

/** A first-order scheme moves on a straight line; at its middle, the residual includes the error of the time step. */
export function midpointOf(from: Instant, to: Float64Array, step: number, rate: Float64Array): Tangent {
  return { t: from.t + step / 2, theta: to.map((value, i) => (value + from.theta[i]) / 2), rate };
}
