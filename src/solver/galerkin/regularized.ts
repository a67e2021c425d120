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

/** Undefined if the system is not finite. */
export type RegularizedSolver = (system: NormalEquations, damping: number) => Solution | undefined;

/** Below this, a damping is lost in the rounding of any backend. */
export const LEAST_DAMPING = 1e-16;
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
  const [shift, excess] = [new Float64Array(size), new Float64Array(size)];

  function attempt(
    { matrix, vector, targetSquare }: NormalEquations,
    damping: number,
    means: number[],
  ): Solution | undefined {
    let floored = false;
    for (let i = 0; i < size; i++) {
      const wanted = means[kindOf[i]] > 0 ? damping * means[kindOf[i]] : 1;
      excess[i] = Math.max(0, ROUNDING_MARGIN * backend.epsilon * matrix[i * size + i] - wanted);
      shift[i] = wanted + excess[i];
      floored ||= excess[i] > wanted;
    }
    const solve = backend.factor(matrix, shift);
    if (!solve) return undefined;
    let load = vector;
    let delta = solve(load);
    for (let k = 0; floored && k < REFINEMENTS; k++) {
      load = delta.map((value, i) => vector[i] + excess[i] * value);
      delta = solve(load);
    }
    let penalty = 0;
    for (let i = 0; i < size; i++) penalty += shift[i] * delta[i] ** 2;
    const misfit = Math.max(0, targetSquare - 2 * dot(delta, vector) + dot(delta, load) - penalty);
    return Number.isFinite(penalty) ? { delta, damping, misfit, penalty } : undefined;
  }

  return (system, damping) => {
    const means = kinds.map(() => 0);
    for (let i = 0; i < size; i++) means[kindOf[i]] += system.matrix[i * size + i] / members[kindOf[i]];
    if (!means.every(Number.isFinite) || !Number.isFinite(system.targetSquare)) return undefined;
    for (let tried = damping; tried < 1e12; tried = Math.max(10 * tried, backend.epsilon)) {
      const solution = attempt(system, tried, means);
      if (solution) return solution;
    }
    return undefined;
  };
}
