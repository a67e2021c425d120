/** Regularisation that sets itself. */
import { clamp } from "../../maths/vector.ts";
import { LEAST_DAMPING, type Solution } from "../galerkin/regularized.ts";

export const FIRST_DAMPING = 1e-8;
const MOST_DAMPING = 1e-5;
const BALANCE = 1;
const LARGEST_CHANGE = 2;

/**
 * Moves λ toward the corner of the L-curve, where the penalty equals the misfit: less λ would buy little accuracy
 * with wilder parameters. A misfit below `negligible` counts as that much, since nobody asked for more.
 */
export function rebalance({ damping, penalty }: Solution, misfit: number, negligible: number): number {
  const imbalance = (BALANCE * Math.max(misfit, negligible)) / penalty;
  const change = clamp(Math.sqrt(imbalance) || 1, 1 / LARGEST_CHANGE, LARGEST_CHANGE);
  return clamp(damping * change, LEAST_DAMPING, MOST_DAMPING);
}
