import type { Objective } from "./objective.ts";

/** For each coefficient c, its unit's height up to a factor: c·exp(Σ power·x[index]). */
export type Heights = readonly (readonly { readonly index: number; readonly power: number }[])[];

const STRONGEST = 1e-4;

/**
 * Charges for each unit's height, weighed by its energy. Without that, units come to cancel each other, which wastes
 * them and makes the dynamics stiff. The whole charge is at most `budget`, so one near the misfit costs no accuracy.
 */
export function withRidge(
  objective: Objective,
  heights: Heights,
  budget: number,
  solutionSquare: number,
): Objective & { charge(x: Float64Array): number } {
  const weights = new Float64Array(heights.length);
  let origin: Float64Array = new Float64Array(0);
  const height = (x: Float64Array, c: number): number =>
    x[c] * Math.exp(heights[c].reduce((total, { index, power }) => total + power * (x[index] - origin[index]), 0));
  const charge = (x: Float64Array): number =>
    weights.reduce((total, weight, c) => (weight > 0 ? total + weight * height(x, c) ** 2 : total), 0);

  return {
    charge,
    cost: async (x) => (await objective.cost(x)) + charge(x),
    async linearize(x) {
      const { matrix, vector, targetSquare } = await objective.linearize(x);
      const size = vector.length;
      origin = x;
      for (let c = 0; c < heights.length; c++) weights[c] = matrix[c * size + c];
      const price = Math.min(STRONGEST, budget / Math.max(solutionSquare, charge(x)) || 0);
      heights.forEach((links, c) => {
        weights[c] *= price;
        const row = [{ index: c, slope: 1 }, ...links.map(({ index, power }) => ({ index, slope: power * x[c] }))];
        for (const a of row) {
          vector[a.index] -= weights[c] * a.slope * x[c];
          for (const b of row)
            if (b.index <= a.index) matrix[a.index * size + b.index] += weights[c] * a.slope * b.slope;
        }
      });
      return { matrix, vector, targetSquare: targetSquare + charge(x) };
    },
  };
}
