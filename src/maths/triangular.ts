/** Triangular factors of small row-major d × d matrices. */
import { CholeskyDecomposition } from "ml-matrix";
import { toEntries, toSymmetric } from "./dense.ts";

/** The lower L with L Lᵀ = matrix, from its lower triangle, or undefined if it is not positive definite. */
export function choleskyFactor(matrix: Float64Array, d: number): Float64Array | undefined {
  // A NaN would count as a breach of symmetry, and throw.
  if (matrix.some(Number.isNaN)) return undefined;
  const factor = new CholeskyDecomposition(toSymmetric(matrix, d));
  return factor.isPositiveDefinite() ? toEntries(factor.lowerTriangularMatrix) : undefined;
}

/** ml-matrix has only the general inverse, which takes 15 to 20 times as long, and this runs for each unit and step. */
export function invertLower(lower: Float64Array, d: number): Float64Array {
  const inverse = new Float64Array(d * d);
  for (let i = 0; i < d; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = i === j ? 1 : 0;
      for (let k = j; k < i; k++) rest -= lower[i * d + k] * inverse[k * d + j];
      inverse[i * d + j] = rest / lower[i * d + i];
    }
  }
  return inverse;
}
