/** Keeps a Cholesky factor at the bottom of the heap, and solves with it. */
import type { Blas } from "./blas.ts";
import type { Algebra, Matrix } from "./dense/algebra.ts";
import { factorDiagonal, factorLayout } from "./dense/cholesky.ts";
import { BLOCK_WORDS, envelopeOf, identityBlocks, type RowBlock, storeBlocks } from "./dense/envelope.ts";
import { TILE_ROWS } from "./dense/products.ts";
import { copyDoubles, type Heap, roundUp, strideFor } from "./heap.ts";
import { ACTION, blankJob } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

/** Substitutes forward and back, in the row after the factor's padding. */
function solve({ heap, vectors }: Algebra, blocks: readonly RowBlock[], vector: Float64Array): Float64Array {
  const { stride, size } = factorLayout(blocks.at(-1)?.end ?? 0);
  const a = heap.doubles;
  const address = roundUp(size, TILE_ROWS) * stride;
  const [x, width] = [address / DOUBLE_BYTES, stride / DOUBLE_BYTES];
  for (const { start, end, first } of blocks) {
    const skipped = first * DOUBLE_BYTES;
    for (let i = start; i < end; i++) {
      const even = i & ~1;
      let known =
        even > first ? vectors.dot(i * stride + skipped, address + skipped, (even - first) * DOUBLE_BYTES) : 0;
      if (even < i) known += a[i * width + even] * a[x + even];
      a[x + i] = (vector[i] - known) / a[i * width + i];
    }
  }
  const solution = new Float64Array(size);
  for (const { start, end, first } of blocks.toReversed()) {
    const skipped = first * DOUBLE_BYTES;
    for (let i = end - 1; i >= start; i--) {
      const even = i & ~1;
      solution[i] = a[x + i] / a[i * width + i];
      if (even < i) a[x + even] -= a[i * width + even] * solution[i];
      if (even > first)
        vectors.addScaled(address + skipped, i * stride + skipped, (even - first) * DOUBLE_BYTES, -solution[i]);
    }
  }
  return solution;
}

/** Puts the envelope of `matrix + diag(shift)` on the heap, with room for so many more rows. */
function load(heap: Heap, matrix: Float64Array, shift: Float64Array, moreRows: number): RowBlock[] {
  const { size, stride } = factorLayout(shift.length);
  const width = stride / DOUBLE_BYTES;
  // The padding keeps whatever it held: no entry of the factor depends on later rows or on the upper triangle.
  heap.reserve((roundUp(size, TILE_ROWS) + moreRows) * stride);
  const blocks = envelopeOf(matrix, shift);
  for (const { start, end, first } of blocks) {
    for (let i = start; i < end; i++) {
      copyDoubles(heap.doubles, i * width + first, matrix, i * size + first, i - first);
      heap.doubles[i * width + i] = matrix[i * size + i] + shift[i];
    }
  }
  return blocks;
}

/** Factors the matrix of the `blocks`, and multiplies the rows `below` it by L⁻ᵀ. False if it has no factor. */
function eliminate(
  pool: Pool,
  blocks: readonly RowBlock[],
  below: readonly RowBlock[],
  blas: Blas | undefined,
): boolean {
  const { heap, algebra } = pool;
  const lower = factorLayout(blocks.at(-1)?.end ?? 0);
  const all = [...blocks, ...below];
  const table = heap.allocate(all.length * BLOCK_WORDS * DOUBLE_BYTES);
  storeBlocks(heap.doubles, table / DOUBLE_BYTES, all);
  const job = { ...blankJob(), action: ACTION.finishColumn, count: lower.size, blas: blas ? 1 : 0, top: heap.top };
  return blocks.every((block, index) => {
    if (!factorDiagonal(algebra, lower, block, blas)) return false;
    const tasks = all.findLastIndex(({ first }) => first < block.end) - index;
    if (tasks > 0) pool.run({ ...job, tasks, inputs: table + index * BLOCK_WORDS * DOUBLE_BYTES });
    return true;
  });
}

/** As `LinearSolver.factor`. */
export function factor(
  pool: Pool,
  matrix: Float64Array,
  shift: Float64Array,
  blas: Blas | undefined,
): ((vector: Float64Array) => Float64Array) | undefined {
  const blocks = load(pool.heap, matrix, shift, 1);
  return eliminate(pool, blocks, [], blas) ? (vector) => solve(pool.algebra, blocks, vector) : undefined;
}

/** As `LinearSolver.inverseBlock`. With E the identity's rows at the indices, that is (E L⁻ᵀ)(E L⁻ᵀ)ᵀ. */
export function inverseBlock(
  pool: Pool,
  matrix: Float64Array,
  shift: Float64Array,
  indices: ArrayLike<number>,
  blas: Blas | undefined,
): Float64Array | undefined {
  const { heap, algebra } = pool;
  const { size, stride } = factorLayout(shift.length);
  const count = indices.length;
  const order = Array.from(indices, (_, k) => k).sort((a, b) => indices[a] - indices[b]);
  const columns = order.map((k) => indices[k]);
  const [top, height] = [roundUp(size, TILE_ROWS), roundUp(count, TILE_ROWS)];
  const blocks = load(heap, matrix, shift, height);
  algebra.vectors.clear(top * stride, height * stride);
  for (const [row, column] of columns.entries()) heap.doubles[((top + row) * stride) / DOUBLE_BYTES + column] = 1;
  const below = identityBlocks(size, columns);
  if (!eliminate(pool, blocks, below, blas)) return undefined;

  const gram: Matrix = { address: heap.allocate(height * strideFor(count)), stride: strideFor(count), size: count };
  algebra.clearLowerTriangle(gram);
  for (const { start, end } of blocks) {
    const reached = below.findLast(({ first }) => first < end);
    if (!reached) continue;
    const panel = { address: top * stride + start * DOUBLE_BYTES, stride, size: reached.end - top };
    algebra.addGram(gram, panel, end - start, blas);
  }
  const result = new Float64Array(count * count);
  for (let i = 0; i < count; i++) {
    const row = (gram.address + i * gram.stride) / DOUBLE_BYTES;
    for (let j = 0; j <= i; j++) {
      result[order[i] * count + order[j]] = result[order[j] * count + order[i]] = heap.doubles[row + j];
    }
  }
  return result;
}
