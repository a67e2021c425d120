/** Kronecker products of one matrix for each axis, applied axis by axis (sum factorisation: Orszag 1980). */
import type { DenseMatrix, LinearSolver } from "../../../backend/backend.ts";

/** A tensor's entries run fastest along the first axis. Each matrix has a column for each entry along its axis. */
export function addKronecker(
  solver: LinearSolver,
  into: Float64Array,
  matrices: readonly DenseMatrix[],
  tensor: Float64Array,
): Float64Array {
  // Each product takes the fastest axis and leaves it the slowest, so all of them restore the order.
  return matrices.reduce((entries, matrix, axis) => {
    const rows = entries.length / matrix.columns;
    const result = axis === matrices.length - 1 ? into : new Float64Array(rows * matrix.rows);
    solver.addProduct(result, matrix, { entries, rows, columns: matrix.columns }, { of: "rows" });
    return result;
  }, tensor);
}

export const kronecker = (solver: LinearSolver, matrices: readonly DenseMatrix[], tensor: Float64Array): Float64Array =>
  addKronecker(solver, new Float64Array(matrices.reduce((size, { rows }) => size * rows, 1)), matrices, tensor);

export function transposed({ entries, rows, columns }: DenseMatrix): DenseMatrix {
  const result = new Float64Array(entries.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result[j * rows + i] = entries[i * columns + j];
  return { entries: result, rows: columns, columns: rows };
}

/** A·Bᵀ. */
export function rowProducts(solver: LinearSolver, a: DenseMatrix, b: DenseMatrix): DenseMatrix {
  const entries = new Float64Array(a.rows * b.rows);
  solver.addProduct(entries, a, b, { of: "rows" });
  return { entries, rows: a.rows, columns: b.rows };
}
