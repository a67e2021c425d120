import { combine, dot } from "../../../maths/vector.ts";

/** A solve that stops here is the best in its Krylov space, and what it leaves shows in the run's residual. */
const MOST_ITERATIONS = 200;

/**
 * Solves A x = load for a positive definite A (Hestenes and Stiefel 1952). `precondition` is near A⁻¹, so rᵀz estimates
 * the square of the error in A's norm. `enough` bounds that, given the same square of x itself.
 */
export async function conjugateGradients(
  multiply: (v: Float64Array) => Promise<Float64Array>,
  precondition: (residual: Float64Array) => Float64Array,
  load: Float64Array,
  enough: (energy: number) => number,
): Promise<Float64Array> {
  let [x, residual, direction]: Float64Array[] = [new Float64Array(load.length), load, precondition(load)];
  let [error, energy] = [dot(residual, direction), 0];
  if (Number.isNaN(error)) return x.fill(Number.NaN);
  for (let k = 0; k < MOST_ITERATIONS && error > enough(energy); k++) {
    const image = await multiply(direction);
    const curvature = dot(direction, image);
    // Rounding has the last word.
    if (curvature <= 0) break;
    const length = error / curvature;
    [x, residual] = [combine(x, [length], [direction]), combine(residual, [-length], [image])];
    energy += length * error;
    const [steepest, before] = [precondition(residual), error];
    error = dot(residual, steepest);
    direction = combine(steepest, [error / before], [direction]);
  }
  // The best multiple of x is orthogonal to its residual, which the caller's ‖J δ − r‖² relies on and rounding spoils.
  const work = dot(x, load);
  const factor = work === 0 ? 1 : work / (work - dot(x, residual));
  return x.map((entry) => factor * entry);
}
