import type { Objective } from "../optimizer/objective.ts";

/** The ridge costs this share of the misfit when the units' energies add up to that of the solution. */
const RIDGE = 0.1;
const LARGEST_RIDGE = 1e-4;

/**
 * Charges for each unit's own energy: units that cancel each other make the dynamics stiff. The charge shrinks with
 * the squared relative misfit, so it never limits the accuracy.
 */
export function withRidge(objective: Objective, coefficients: number, misfit: number): Objective {
  const strength = Math.min(LARGEST_RIDGE, RIDGE * misfit || 0);
  const ridge = new Float64Array(coefficients);
  const charge = (x: Float64Array): number => ridge.reduce((total, weight, i) => total + weight * x[i] ** 2, 0);
  return {
    cost: async (x) => (await objective.cost(x)) + charge(x),
    async linearize(x) {
      const { matrix, vector, targetSquare } = await objective.linearize(x);
      for (let i = 0; i < coefficients; i++) {
        const diagonal = i * (vector.length + 1);
        ridge[i] = strength * matrix[diagonal];
        matrix[diagonal] += ridge[i];
        vector[i] -= ridge[i] * x[i];
      }
      return { matrix, vector, targetSquare: targetSquare + charge(x) };
    },
  };
}
