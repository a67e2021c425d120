import { combine, dot } from "../../../maths/vector.ts";

/** A solve that stops here is the best in its Krylov space, and what it leaves shows in the run's residual. */
const MOST_ITERATIONS = 200;

/** Where the preconditioner overshoots by more than `most`, it has missed an eigenvalue, and is cut back to `kept`. */
const OVERSHOOT = { most: 100, kept: 10 };

/** Near A⁻¹. */
export interface Preconditioner {
  apply(residual: Float64Array): Float64Array;
  /** Divides it by this in the directions that it knows nothing of. */
  weaken?(factor: number): void;
}

/**
 * Solves A x = load for a positive definite A (Hestenes and Stiefel 1952). With z the preconditioned residual, rᵀz
 * estimates the square of the error in A's norm. `enough` bounds that, given the same square of x itself.
 */
export async function iterate(
  multiply: (v: Float64Array) => Promise<Float64Array>,
  { apply, weaken }: Preconditioner,
  load: Float64Array,
  enough: (energy: number) => number,
  most = MOST_ITERATIONS,
): Promise<{ solution: Float64Array; converged: boolean }> {
  let [x, residual, direction]: Float64Array[] = [new Float64Array(load.length), load, apply(load)];
  let [error, energy] = [dot(residual, direction), 0];
  if (Number.isNaN(error)) return { solution: x.fill(Number.NaN), converged: false };
  for (let k = 0; k < most && error > enough(energy); k++) {
    const image = await multiply(direction);
    const curvature = dot(direction, image);
    // Rounding has the last word.
    if (curvature <= 0) break;
    const length = error / curvature;
    const restarts = weaken && length * OVERSHOOT.most < 1;
    if (restarts) weaken(1 / (length * OVERSHOOT.kept));
    else
      [x, residual, energy] = [
        combine(x, [length], [direction]),
        combine(residual, [-length], [image]),
        energy + length * error,
      ];
    const [steepest, before] = [apply(residual), error];
    error = dot(residual, steepest);
    direction = restarts ? steepest : combine(steepest, [error / before], [direction]);
  }
  // The best multiple of x is orthogonal to its residual, which the caller's ‖J δ − r‖² relies on and rounding spoils.
  const work = dot(x, load);
  const factor = work === 0 ? 1 : work / (work - dot(x, residual));
  return { solution: x.map((entry) => factor * entry), converged: error >= 0 && error <= enough(energy) };
}

/** Wherever the iterations end. */
export const conjugateGradients = async (...given: Parameters<typeof iterate>): Promise<Float64Array> =>
  (await iterate(...given)).solution;
