import type { Heights } from "../network/network.ts";
import type { Objective } from "./objective.ts";

/** A lone unit then shrinks by this share at most, however poor the fit is so far. */
const STRONGEST = 1e-4;

/**
 * A penalty on each unit's height, weighed by its energy (Hoerl and Kennard 1970). Without it, units come to cancel
 * each other, which wastes them and makes the dynamics stiff. The whole penalty is at most `budget`, so one near the
 * misfit costs no accuracy.
 */
export function withRidge(
  objective: Objective,
  heights: Heights,
  budget: number,
  solutionSquare: number,
): Objective & { penalty(x: Float64Array): number } {
  const weights = new Float64Array(heights.length);
  let origin: Float64Array = new Float64Array(0);
  const height = (x: Float64Array, c: number): number =>
    x[c] * Math.exp(heights[c].reduce((total, { index, power }) => total + power * (x[index] - origin[index]), 0));
  const penalty = (x: Float64Array): number =>
    weights.reduce((total, weight, c) => (weight > 0 ? total + weight * height(x, c) ** 2 : total), 0);

  return {
    penalty,
    cost: async (x) => (await objective.cost(x)) + penalty(x),
    async linearize(x) {
      const system = await objective.linearize(x);
      origin = x;
      weights.set(system.diagonal.subarray(0, heights.length));
      const strength = Math.min(STRONGEST, budget / Math.max(solutionSquare, penalty(x)) || 0);
      const rows = heights.map((links, c) => {
        weights[c] *= strength;
        const entries = [{ index: c, slope: 1 }, ...links.map(({ index, power }) => ({ index, slope: power * x[c] }))];
        return { entries, target: -x[c], weight: weights[c] };
      });
      return system.withRows(rows);
    },
  };
}
