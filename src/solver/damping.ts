/**
 * Every choice of the damping λ. M is nearly singular, so each solve adds λ to its diagonal (`linear/tikhonov.ts`).
 * A residual that the network cannot remove makes a smaller λ pointless: it buys wilder parameters and no accuracy.
 * So λ follows the squared relative residual, as in Feischl, Lasser, Lubich and Nick (2024).
 */
import { clamp } from "../maths/vector.ts";
import type { Method } from "./method.ts";

export interface Regularization {
  /** λ. */
  readonly damping: number;
  /** Where the system says little, δ tends to this, or else to zero. */
  readonly prior?: Float64Array;
  /** For each parameter, a factor on λ. */
  readonly weights?: Float64Array;
  /** The least λ for all parameters but the coefficients. */
  readonly featureDamping?: number;
  /** A λ below which rounding makes δ too noisy. Its bias is refined away where M allows. */
  readonly floor?: number;
}

/** Below this, λ is lost in the rounding of float64. Above that, δ is the prior to twelve digits. */
const [LEAST, MOST] = [1e-16, 1e12];

/** What a step found, by its scheme. `residual` is ‖J θ' − f‖² / ‖f‖². */
export type Outcome =
  | { readonly scheme: "start" | "explicit" | "implicit-parameters"; readonly residual: number }
  /** `iterations` is undefined if they did not converge; `ample` if the first one sufficed with room to spare. */
  | { readonly scheme: "implicit-solution"; readonly iterations?: number; readonly ample?: boolean };

/** The first solve of a run only measures the residual. √ε lets it see that and no rounding. */
export const PROBING_DAMPING = 1e-8;

/** The λ for the next step or stage, after one that used `damping`. */
export function nextDamping(method: Method, damping: number, outcome: Outcome): number {
  const given = method.galerkin.regularization;
  if (given !== undefined) return given;
  switch (outcome.scheme) {
    case "start":
      // With more, the bias alone would hold a solution back by a percent.
      return clamp(outcome.residual, PROBING_DAMPING, 1e-2);
    case "explicit":
      // Bias adds up over the steps, so it is kept an order below the residual. Halving or doubling at most keeps θ'
      // smooth for step control. The share and the cap were measured on colliding solitons.
      return clamp(clamp(0.08 * outcome.residual, damping / 2, damping * 2), LEAST, 3e-6);
    case "implicit-parameters":
      // Pulled toward the previous θ', a step averages the samples' noise over the last ten or so. The residual does
      // not see the curvature of U along a step, hence the floor.
      return clamp(Math.max(outcome.residual, 0.9 * damping), 1e-7, 0.1);
    case "implicit-solution": {
      // As small as lets a stage converge in two iterations: slow to fall, and quick to rise.
      const { iterations, ample } = outcome;
      const change = iterations === 1 ? (ample ? 1.1 : 0.7) : iterations === 2 ? 1 : 3;
      const { least, most } = stageRange(method);
      // The bias is in proportion to λ, and gets the same share of `rtol` as the stage's solve.
      return clamp(damping * change, least, clamp(0.03 * (method.integrator.rtol ?? 1), least, most));
    }
  }
}

/** Much damping holds the solution back. An adaptive scheme can shorten its step instead; a fixed one needs it. */
const stageRange = ({ integrator }: Method): { least: number; most: number } =>
  integrator.step === undefined ? { least: 1e-14, most: 1e-8 } : { least: 1e-6, most: 1e-2 };

/** Where the bias of a stage's λ shows in the residual. Stages that then converge slowly raise it again. */
export const lowerStageDamping = (method: Method, damping: number): number =>
  method.galerkin.regularization ?? Math.max(damping / 10, stageRange(method).least);

/** A stage's later iterations only mend what curvature spoiled, so each is damped an order more. */
export const iterationDamping = (first: number, iteration: number): number => first * 10 ** iteration;

/** Whether a stage needed so much more than the λ that it was given that its step is too long. */
export const isOverdamped = (method: Method, given: number, needed: number): boolean =>
  needed > iterationDamping(Math.max(stageRange(method).most, given), 1);

/** Step control differences θ', which rounding must not disturb. It matters in float32, where 60 ε was measured. */
export const explicitFloor = (epsilon: number): number => 60 * epsilon;

/**
 * For the features of units whose heights pass through zero: there the least error would fling them away. It passes
 * 1 where f could make the whole solution within a millionth of the run.
 */
export const vanishingDamping = (solutionSquare: number, rhsSquare: number, span: number): number =>
  Math.min(MOST, (((1e-6 * span) ** 2 * rhsSquare) / solutionSquare) ** 2 || 0);

/** After a failed factorisation; undefined when there is no point in going on. */
export function raisedDamping(damping: number, epsilon: number): number | undefined {
  const raised = Math.max(10 * damping, epsilon);
  return raised < MOST ? raised : undefined;
}

/** Of the first solve for a fit's coefficients. Solved exactly, those of overlapping units would cancel each other. */
export const coefficientDamping = (overlapping: boolean): number => (overlapping ? 1e-2 : 1e-12);

/** Levenberg-Marquardt's λ, by Nielsen's rule (1999). `gain` is the share of a step's promise that came true. */
export const marquardt = {
  first: 1e-3,
  usable: (damping: number): number => Math.max(damping, LEAST),
  afterFailure: (damping: number, failures: number): number => damping * 4 * 2 ** failures,
  afterSuccess: (damping: number, gain: number): number => damping * Math.max(0.2, 1 - (2 * gain - 1) ** 3),
};

/**
 * That λ for a log-ridge network, where it passes from step to step. Over many easy steps it would fall so far that a
 * hard one runs out of retries before it is of use again, and the units would then stay where they are for good.
 */
export const carriedDamping = (damping: number): number => Math.max(damping, 1e-5);

export const isImplicit = (type: Method["integrator"]["type"]): boolean =>
  type === "backward-euler" || type === "esdirk4";

/**
 * Whether λ hides float32's rounding of M, which moves J δ by about 1e-5 of the right-hand side. An implicit scheme
 * solves for a correction, and needs only a λ above the unit roundoff. An explicit one solves for all of θ': its
 * residual, which λ = 1e-6 puts above 1e-3, and its tolerance must both be well above that error.
 */
export function hidesSinglePrecision({ integrator, galerkin }: Method, damping: number): boolean {
  if (galerkin.assembly === "exact") return false;
  if (isImplicit(integrator.type)) return damping >= 2 ** -24;
  return damping >= 1e-6 && (integrator.rtol ?? 1) >= 1e-4;
}

/**
 * For frozen units, relative to each one's own entry on the diagonal. `range` is the norm of what is fitted over the
 * error allowed. Units whose norms, in quadrature, are 16 times that of their sum then pay as much as that error; a
 * smaller λ lets them cancel each other without bound, and a larger one keeps them from overlapping.
 */
export const ridgeDamping = (range: number): number => clamp((16 * range) ** -2 || 0, LEAST * LEAST, 1e-4);

/** The λ that is factored. Rounding in M must stay well below it, or iterating with the factor diverges. */
export const factoredDamping = (damping: number, epsilon: number): number => Math.max(damping, 500 * epsilon);

/**
 * For the features of a derived network. Freed constants that nearly cancel each other would otherwise run off to
 * infinity together, for a gain far below what the network cannot fit anyway. Shares from 0.003 to 0.1 did alike.
 */
export const featureDampingAfter = (relativeResidual: number): number => 0.02 * Math.min(1, relativeResidual) ** 2;
