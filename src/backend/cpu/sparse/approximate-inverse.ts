/**
 * A factorised sparse approximate inverse GᵀG (Kolotilina and Yeremin 1993), by blocks. A cell's rows of G are those
 * of the inverse Cholesky factor of the matrix on the cell and its surroundings. That is positive definite whatever
 * those are, and its cost is linear in the cells.
 */
import { type BlockMatrix, type Cell, type Preconditioned, pitchOf } from "../../sparse.ts";
import type { Blas } from "../blas.ts";
import type { Algebra, Matrix } from "../dense/algebra.ts";
import { factorDiagonal, factorLayout } from "../dense/cholesky.ts";
import { TILE_ROWS } from "../dense/products.ts";
import { roundUp, strideFor } from "../heap.ts";
import { DOUBLE_BYTES } from "../wasm/instructions.ts";
import { loadProduct } from "./product.ts";

/** Rows of G, padded to whole tiles, and the columns in which they are not zero. */
interface Rows extends Matrix {
  readonly columns: Int32Array;
}

/** Puts the lower triangle of a cell's blocks at the bottom of the heap. `places` has each member's place, or else −1. */
function gather(heap: Float64Array, width: number, matrix: BlockMatrix, { members }: Cell, places: Int32Array): void {
  const [{ side, runs, starts, entries }, pitch] = [matrix, pitchOf(matrix.side)];
  for (let k = 0; k < members.length; k++) {
    const own = runs[members[k]];
    for (let r = 0, block = starts[members[k]]; r < own.length; r += 2) {
      for (let column = own[r]; column < own[r + 1]; column++, block++) {
        const l = places[column];
        if (l < 0) continue;
        // A block above the diagonal goes to its mirror image.
        const down = l <= k ? width : 1;
        const across = l <= k ? 1 : width;
        for (let a = 0, from = block * side * pitch; a < side; a++, from += pitch) {
          const to = (k * side + a) * down + l * side * across;
          for (let b = 0; b < side; b++) heap[to + b * across] = entries[from + b];
        }
      }
    }
  }
}

/** Multiplies the first `count` rows by L⁻¹. They have the stride of L. */
function divide(algebra: Algebra, rows: Matrix, count: number, { stride, size }: Matrix, blas: Blas | undefined): void {
  const [a, width] = [algebra.heap.doubles, stride / DOUBLE_BYTES];
  if (blas) {
    blas.divide(algebra.view(rows.address), algebra.view(0), width, count, size);
    return;
  }
  for (let i = size - 1; i >= 0; i--) {
    const even = i & ~1;
    for (let row = 0, x = rows.address / DOUBLE_BYTES; row < count; row++, x += width) {
      a[x + i] /= a[i * width + i];
      if (even < i) a[x + even] -= a[i * width + even] * a[x + i];
      if (even > 0) algebra.vectors.addScaled(x * DOUBLE_BYTES, i * stride, even * DOUBLE_BYTES, -a[x + i]);
    }
  }
}

function rowsOf(
  algebra: Algebra,
  matrix: BlockMatrix,
  shift: Float64Array,
  cell: Cell,
  places: Int32Array,
  blas: Blas | undefined,
): Rows | undefined {
  const [{ heap, vectors }, { side }, { members, own }] = [algebra, matrix, cell];
  const [size, count] = [side * members.length, side * own];
  const columns = new Int32Array(size).map((_, j) => members[Math.floor(j / side)] * side + (j % side));
  const lower = factorLayout(size, size);
  const [{ stride }, width] = [lower, lower.stride / DOUBLE_BYTES];
  algebra.clearLowerTriangle(lower);
  for (const [k, member] of members.entries()) places[member] = k;
  gather(heap.doubles, width, matrix, cell, places);
  for (const member of members) places[member] = -1;
  for (let j = 0; j < size; j++) heap.doubles[j * (width + 1)] += shift[columns[j]];
  if (!factorDiagonal(algebra, lower, { start: 0, end: size }, blas)) return undefined;
  const padded = roundUp(count, TILE_ROWS);
  const rows = { address: heap.allocate(padded * stride), stride, size: padded, columns };
  vectors.clear(rows.address, padded * stride);
  for (let k = 0; k < count; k++) heap.doubles[rows.address / DOUBLE_BYTES + k * width + size - count + k] = 1;
  divide(algebra, rows, count, lower, blas);
  return rows;
}

/** As `LinearSolver.precondition`, where entries below that `share` of the shift count as zero. It keeps the bottom of the heap, as a factor does. */
export function precondition(
  algebra: Algebra,
  matrix: BlockMatrix,
  shift: Float64Array,
  cells: readonly Cell[],
  share: number,
  blas: Blas | undefined,
): Preconditioned | undefined {
  const { heap, vectors } = algebra;
  const largest = matrix.side * cells.reduce((most, { members }) => Math.max(most, members.length), 0);
  heap.reserve(roundUp(largest, TILE_ROWS) * strideFor(largest));
  const [x, y] = [0, 1].map(() => heap.allocate(strideFor(largest)));
  const places = new Int32Array(matrix.runs.length).fill(-1);
  const inverse: Rows[] = [];
  for (const cell of cells) {
    const rows = rowsOf(algebra, matrix, shift, cell, places, blas);
    if (!rows) return undefined;
    inverse.push(rows);
  }
  const multiply = loadProduct(algebra, matrix, shift, share);
  heap.reserve(heap.top);

  function apply(residual: Float64Array): Float64Array {
    const [{ doubles }, image, at] = [heap, new Float64Array(residual.length), x / DOUBLE_BYTES];
    for (const { address, stride, size, columns } of inverse) {
      const bytes = roundUp(columns.length, 2) * DOUBLE_BYTES;
      vectors.clear(x, bytes);
      for (let j = 0; j < columns.length; j++) doubles[at + j] = residual[columns[j]];
      vectors.clear(y, size * DOUBLE_BYTES);
      vectors.addProduct(y, address, stride, size, x, bytes);
      vectors.clear(x, bytes);
      vectors.addTransposed(x, address, stride, size, y, bytes);
      for (let j = 0; j < columns.length; j++) image[columns[j]] += doubles[at + j];
    }
    return image;
  }
  return { multiply, apply };
}
