/** Keeps a Cholesky factor at the bottom of the heap, and solves with it. */
import type { Blas } from "./blas.ts";
import type { Algebra, Matrix } from "./dense/algebra.ts";
import { blocksOf, factorDiagonal, factorLayout } from "./dense/cholesky.ts";
import { TILE_ROWS } from "./dense/products.ts";
import { copyDoubles, roundUp } from "./heap.ts";
import { ACTION, blankJob } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

/** Substitutes forward and back, in the row after the factor's padding. */
function solve({ heap, vectors }: Algebra, { stride, size }: Matrix, vector: Float64Array): Float64Array {
  const a = heap.doubles;
  const address = roundUp(size, TILE_ROWS) * stride;
  const [x, width] = [address / DOUBLE_BYTES, stride / DOUBLE_BYTES];
  for (let i = 0; i < size; i++) {
    const even = i & ~1;
    let known = even > 0 ? vectors.dot(i * stride, address, even * DOUBLE_BYTES) : 0;
    if (even < i) known += a[i * width + even] * a[x + even];
    a[x + i] = (vector[i] - known) / a[i * width + i];
  }
  const solution = new Float64Array(size);
  for (let i = size - 1; i >= 0; i--) {
    const even = i & ~1;
    solution[i] = a[x + i] / a[i * width + i];
    if (even < i) a[x + even] -= a[i * width + even] * solution[i];
    if (even > 0) vectors.addScaled(address, i * stride, even * DOUBLE_BYTES, -solution[i]);
  }
  return solution;
}

/** As `LinearSolver.factor`. */
export function factor(
  pool: Pool,
  matrix: Float64Array,
  shift: Float64Array,
  blas: Blas | undefined,
): ((vector: Float64Array) => Float64Array) | undefined {
  const { heap, algebra } = pool;
  const size = shift.length;
  const lower = factorLayout(size);
  const width = lower.stride / DOUBLE_BYTES;
  // The padding keeps whatever it held: no entry of the factor depends on later rows or on the upper triangle.
  heap.reserve((roundUp(size, TILE_ROWS) + 1) * lower.stride);
  for (let i = 0; i < size; i++) {
    copyDoubles(heap.doubles, i * width, matrix, i * size, i);
    heap.doubles[i * width + i] = matrix[i * size + i] + shift[i];
  }
  const blocks = blocksOf(size);
  for (const [index, block] of blocks.entries()) {
    if (!factorDiagonal(algebra, lower, block, blas)) return undefined;
    const tasks = blocks.length - 1 - index;
    if (tasks === 0) break;
    pool.run({ ...blankJob(), action: ACTION.finishColumn, tasks, count: size, blas: blas ? 1 : 0, top: heap.top });
  }
  return (vector) => solve(algebra, lower, vector);
}
