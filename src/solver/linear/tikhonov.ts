/**
 * The regularised solve that the fit and every integrator share (Tikhonov 1963):
 *
 *     min ‖J δ − r‖² + λ Σ wᵢ sᵢ (δᵢ − priorᵢ)²
 *
 * sᵢ is the mean of M's diagonal over the parameters of i's kind, so λ does not depend on the units of x or u.
 */
import { sizeOf } from "../../graph/node.ts";
import { dot } from "../../maths/vector.ts";
import { type Regularization, raisedDamping } from "../damping.ts";
import type { ParameterBlock } from "../network/network.ts";
import type { LinearSystem } from "./system.ts";

export interface Solution {
  readonly delta: Float64Array;
  /** The λ that was used: more than was asked for if that did not make the matrix definite. */
  readonly damping: number;
  /** ‖J δ − r‖², up to rounding. */
  readonly residualSquare: number;
  /** Solves the same regularised system for another right-hand side, until anything else is factored. */
  solveAgain(load: Float64Array): Promise<Float64Array>;
}

/** Undefined if the system is not finite. */
export type RegularizedSolver = (system: LinearSystem, regularization: Regularization) => Promise<Solution | undefined>;

/** M's entries are sums with a few rounding errors each, and a smaller shift cannot make up for those. */
const ROUNDING_ERRORS = 4;
/** Each pass of iterative refinement multiplies the bias of a floor by itself; two leave its cube. */
const REFINEMENTS = 2;

export function regularizedSolver(epsilon: number, blocks: readonly ParameterBlock[]): RegularizedSolver {
  const kinds = [...new Set(blocks.map(({ kind }) => kind))];
  const kindOf = blocks.flatMap(({ kind, axes }) => Array<number>(sizeOf(axes)).fill(kinds.indexOf(kind)));
  const members = kinds.map((_, kind) => kindOf.filter((other) => other === kind).length);
  const size = kindOf.length;
  const [wanted, floors, shift, load, zero] = Array.from({ length: 5 }, () => new Float64Array(size));

  async function attempt(system: LinearSystem, prior: Float64Array, damping: number): Promise<Solution | undefined> {
    const { vector, diagonal, targetSquare } = system;
    let floored = false;
    for (let i = 0; i < size; i++) {
      shift[i] = Math.max(wanted[i], floors[i], ROUNDING_ERRORS * (system.epsilon ?? epsilon) * diagonal[i]);
      floored ||= shift[i] > 2 * wanted[i];
    }
    const solve = system.factor(shift);
    if (!solve) return undefined;
    let delta = prior;
    for (let pass = 0; pass <= (floored ? REFINEMENTS : 0); pass++) {
      for (let i = 0; i < size; i++) load[i] = vector[i] + wanted[i] * prior[i] + (shift[i] - wanted[i]) * delta[i];
      delta = await solve(load);
    }
    let curvature = 0;
    for (let i = 0; i < size; i++) curvature += delta[i] * (load[i] - shift[i] * delta[i]);
    const residualSquare = Math.max(0, targetSquare - 2 * dot(delta, vector) + curvature);
    return Number.isFinite(curvature) ? { delta, damping, residualSquare, solveAgain: solve } : undefined;
  }

  return async (system, { damping: least, prior = zero, weights, featureDamping = 0, floor = 0 }) => {
    const means = kinds.map(() => 0);
    for (let i = 0; i < size; i++) means[kindOf[i]] += system.diagonal[i] / members[kindOf[i]];
    if (!means.every(Number.isFinite) || !Number.isFinite(system.targetSquare)) return undefined;
    for (let i = 0; i < size; i++) floors[i] = floor * means[kindOf[i]];
    for (let damping: number | undefined = least; damping !== undefined; damping = raisedDamping(damping, epsilon)) {
      for (let i = 0; i < size; i++) {
        const own = Math.max(damping * (weights?.[i] ?? 1), kindOf[i] > 0 ? featureDamping : 0);
        wanted[i] = means[kindOf[i]] > 0 ? means[kindOf[i]] * own : 1;
      }
      const solution = await attempt(system, prior, damping);
      if (solution) return solution;
    }
    return undefined;
  };
}
