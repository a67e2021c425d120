/** Small row-major d × d triangular algebra. Samplers call it for every unit at every step, so it avoids copies. */

/** The lower L with L Lᵀ = matrix, or undefined if the matrix is not positive definite. */
export function choleskyFactor(matrix: Float64Array, d: number): Float64Array | undefined {
  const lower = new Float64Array(d * d);
  for (let i = 0; i < d; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * d + j];
      for (let k = 0; k < j; k++) rest -= lower[i * d + k] * lower[j * d + k];
      if (i === j && !(rest > 0)) return undefined;
      lower[i * d + j] = i === j ? Math.sqrt(rest) : rest / lower[j * d + j];
    }
  }
  return lower;
}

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
