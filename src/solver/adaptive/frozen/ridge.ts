import { dot } from "../../../maths/vector.ts";
import { factoredDamping, raisedDamping, ridgeDamping } from "../../damping.ts";
import type { LinearSystem } from "../../linear/system.ts";

/** Given F at x, a step toward the least ‖J δ − r‖² + λ Σ Mᵢᵢ (x + δ)ᵢ², and the norm of J times it. */
export type RidgeSolver = (vector: Float64Array, x: Float64Array) => Promise<{ change: Float64Array; size: number }>;

/** `range` is the norm of what is fitted, over the error allowed. Undefined if M is not finite. */
export function ridgeSolver(
  system: LinearSystem,
  range: number,
  negligible: number,
  epsilon: number,
): RidgeSolver | undefined {
  const { diagonal } = system;
  if (!diagonal.every(Number.isFinite) || !Number.isFinite(system.targetSquare)) return undefined;
  const wanted = ridgeDamping(range);
  let damping: number | undefined = factoredDamping(wanted, epsilon);
  for (; damping !== undefined; damping = raisedDamping(damping, epsilon)) {
    const shift = diagonal.map((entry) => (damping as number) * entry || 1);
    const solve = system.factor(shift);
    if (!solve) continue;
    return async (vector, x) => {
      const load = new Float64Array(vector.length);
      for (let i = 0; i < load.length; i++) load[i] = vector[i] - wanted * diagonal[i] * x[i];
      const change = await solve(load, negligible);
      return { change, size: Math.sqrt(Math.abs(dot(change, load))) };
    };
  }
  return undefined;
}
