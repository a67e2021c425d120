/** Small dense matrices, as row-major arrays. The work is ml-matrix's; the large system belongs to the backend. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";

export const toMatrix = (entries: Float64Array, columns: number): Matrix =>
  new Matrix(
    Array.from({ length: entries.length / columns }, (_, i) => entries.subarray(i * columns, (i + 1) * columns)),
  );

export function toEntries(matrix: Matrix): Float64Array {
  const { rows, columns } = matrix;
  const entries = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) entries[i * columns + j] = matrix.get(i, j);
  return entries;
}

/** The symmetric d × d matrix with this lower triangle. ml-matrix insists on symmetry to the last bit. */
export function toSymmetric(entries: Float64Array, d: number): Matrix {
  const matrix = new Matrix(d, d);
  for (let i = 0; i < d; i++) {
    for (let j = 0; j <= i; j++) matrix.set(i, j, entries[i * d + j]).set(j, i, entries[i * d + j]);
  }
  return matrix;
}

export interface Eigenpair {
  readonly value: number;
  /** Of length one. */
  readonly vector: Float64Array;
}

/** Of a symmetric matrix, given by its lower triangle: from the largest eigenvalue down. All NaN if it is not finite. */
export function symmetricEigenpairs(entries: Float64Array, d: number): Eigenpair[] {
  const matrix = toSymmetric(entries, d);
  if (!Number.isFinite(matrix.sum())) {
    return Array.from({ length: d }, () => ({ value: Number.NaN, vector: new Float64Array(d).fill(Number.NaN) }));
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return realEigenvalues
    .map((value, k) => ({ value, vector: Float64Array.from(eigenvectorMatrix.getColumn(k)) }))
    .sort((a, b) => b.value - a.value);
}

/** The least-squares solution of a symmetric system; directions that its matrix loses to rounding are left out. */
export function solveSymmetric(entries: Float64Array, load: Float64Array): Float64Array {
  const d = load.length;
  const scales = load.map((_, i) => Math.sqrt(Math.abs(entries[i * d + i])) || 1);
  const balanced = entries.map((entry, at) => entry / (scales[at % d] * scales[Math.floor(at / d)]));
  const solution = new Float64Array(d);
  for (const { value, vector } of symmetricEigenpairs(balanced, d)) {
    if (!(Math.abs(value) > 1e-12)) continue;
    const share = load.reduce((total, entry, i) => total + (vector[i] * entry) / scales[i], 0) / value;
    for (let i = 0; i < d; i++) solution[i] += (share * vector[i]) / scales[i];
  }
  return solution;
}
