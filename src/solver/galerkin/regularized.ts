/** The Tikhonov-regularised solve that the fit and every integrator share. */
import type { Backend, NormalEquations } from "../../backend/backend.ts";
import { sizeOf } from "../../graph/node.ts";
import { dot } from "../../maths/vector.ts";
import type { ParameterBlock } from "../network/network.ts";

export interface Solution {
  readonly delta: Float64Array;
  /** The λ that was used: more than was asked for if that did not make the matrix definite. */
  readonly damping: number;
  /** ‖J δ − target‖², up to rounding. */
  readonly misfit: number;
  /** The regulariser's part of the objective. */
  readonly penalty: number;
}

/** What decides δ where the system says little. */
export interface Restraint {
  /** δ tends to this, or else to zero. */
  readonly prior?: Float64Array;
  /** For each parameter, a factor on λ. */
  readonly inertia?: Float64Array;
  /** The least λ for all parameters but the coefficients. */
  readonly featureDamping?: number;
  /** A λ below which rounding makes δ too noisy. Like the solver's own floor, it is refined away where M allows. */
  readonly floor?: number;
}

/** Undefined if the system is not finite. */
export type RegularizedSolver = (
  system: NormalEquations,
  damping: number,
  restraint?: Restraint,
) => Solution | undefined;

/** Below this, a damping is lost in the rounding of any backend. */
export const LEAST_DAMPING = 1e-16;
const MOST_DAMPING_TRIED = 1e12;
const ROUNDING_MARGIN = 4;
const REFINEMENTS = 2;

/**
 * λ is relative to the mean of M's diagonal over each kind of parameter, so results do not depend on the units of x
 * or u. Rounding in M sets a floor under the shift; refinement then takes most of the floor's bias out again.
 */
export function regularizedSolver(backend: Backend, blocks: readonly ParameterBlock[]): RegularizedSolver {
  const kinds = [...new Set(blocks.map(({ kind }) => kind))];
  const kindOf = blocks.flatMap(({ kind, axes }) => Array<number>(sizeOf(axes)).fill(kinds.indexOf(kind)));
  const members = kinds.map((_, kind) => kindOf.filter((other) => other === kind).length);
  const size = kindOf.length;
  const [wanted, floors, shift, load, rest] = Array.from({ length: 5 }, () => new Float64Array(size));

  function attempt(
    { matrix, vector, targetSquare }: NormalEquations,
    prior: Float64Array,
  ): Omit<Solution, "damping"> | undefined {
    let floored = false;
    for (let i = 0; i < size; i++) {
      shift[i] = Math.max(wanted[i], floors[i], ROUNDING_MARGIN * backend.epsilon * matrix[i * size + i]);
      floored ||= shift[i] > 2 * wanted[i];
    }
    const solve = backend.factor(matrix, shift);
    if (!solve) return undefined;
    let delta = prior;
    for (let pass = 0; pass <= (floored ? REFINEMENTS : 0); pass++) {
      for (let i = 0; i < size; i++) load[i] = vector[i] + wanted[i] * prior[i] + (shift[i] - wanted[i]) * delta[i];
      delta = solve(load);
    }
    let penalty = 0;
    let curvature = 0;
    for (let i = 0; i < size; i++) {
      penalty += shift[i] * (delta[i] - prior[i]) ** 2;
      curvature += delta[i] * (load[i] - shift[i] * delta[i]);
    }
    const misfit = Math.max(0, targetSquare - 2 * dot(delta, vector) + curvature);
    return Number.isFinite(penalty) ? { delta, misfit, penalty } : undefined;
  }

  return (system, least, { prior = rest, inertia, featureDamping = 0, floor = 0 } = {}) => {
    const means = kinds.map(() => 0);
    for (let i = 0; i < size; i++) means[kindOf[i]] += system.matrix[i * size + i] / members[kindOf[i]];
    if (!means.every(Number.isFinite) || !Number.isFinite(system.targetSquare)) return undefined;
    for (let i = 0; i < size; i++) floors[i] = floor * means[kindOf[i]];
    for (let damping = least; damping < MOST_DAMPING_TRIED; damping = Math.max(10 * damping, backend.epsilon)) {
      for (let i = 0; i < size; i++) {
        const own = Math.max(damping * (inertia?.[i] ?? 1), kindOf[i] > 0 ? featureDamping : 0);
        wanted[i] = means[kindOf[i]] > 0 ? means[kindOf[i]] * own : 1;
      }
      const solution = attempt(system, prior);
      if (solution) return { ...solution, damping };
    }
    return undefined;
  };
}
