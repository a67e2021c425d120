/** Keeps a Cholesky factor at the bottom of the heap, and solves with it. */
import type { Band } from "../backend.ts";
import type { Blas } from "./blas.ts";
import type { Algebra, Matrix } from "./dense/algebra.ts";
import { factorDiagonal, factorLayout } from "./dense/cholesky.ts";
import { BLOCK_SIDE, BLOCK_WORDS, envelopeOf, type RowBlock, storeBlocks } from "./dense/envelope.ts";
import { TILE_ROWS } from "./dense/products.ts";
import { copyDoubles, type Heap, roundUp, strideFor } from "./heap.ts";
import { ACTION, blankJob } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

export interface Loaded extends Matrix {
  readonly blocks: readonly RowBlock[];
  /** The address after its last row. */
  readonly end: number;
}

/** Substitutes forward and back, in the memory after the factor. */
function solve(
  { heap, vectors }: Algebra,
  { stride, size, blocks, end: address }: Loaded,
  vector: Float64Array,
): Float64Array {
  const a = heap.doubles;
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

/** Puts the envelope of `band + diag(shift)` on the heap, with room for so many whole rows after it. */
export function load(
  heap: Heap,
  band: Band,
  shift: Float64Array,
  blocks: RowBlock[],
  columns: number,
  moreRows: number,
): Loaded {
  const lower = factorLayout(shift.length, columns);
  const [width, wholeRow] = [lower.stride / DOUBLE_BYTES, strideFor(lower.size)];
  const after = roundUp(lower.size, TILE_ROWS) * lower.stride + (columns < lower.size ? wholeRow : 0);
  // The padding keeps whatever it held: no entry of the factor depends on later rows or on the upper triangle.
  heap.reserve(after + moreRows * wholeRow);
  for (const { start, end, first } of blocks) {
    for (let i = start; i < end; i++) {
      const from = Math.max(first, i - band.reach);
      for (let j = first; j < from; j++) heap.doubles[i * width + j] = 0;
      copyDoubles(heap.doubles, i * width + from, band.entries, i * band.reach + from, i - from);
      heap.doubles[i * width + i] = band.entries[i * band.reach + i] + shift[i];
    }
  }
  return { address: lower.address, stride: lower.stride, size: lower.size, blocks, end: after };
}

/** Factors the matrix, and multiplies the rows `below` it by L⁻ᵀ. False if it has no factor. */
export function eliminate(pool: Pool, lower: Loaded, below: readonly RowBlock[], blas: Blas | undefined): boolean {
  const { heap, algebra } = pool;
  const { blocks } = lower;
  if (blocks.length === 1 && below.length === 0) return factorDiagonal(algebra, lower, blocks[0], blas);
  const all = [...blocks, ...below];
  const table = heap.allocate(all.length * BLOCK_WORDS * DOUBLE_BYTES);
  storeBlocks(heap.doubles, table / DOUBLE_BYTES, all);
  const job = {
    ...blankJob(),
    action: ACTION.finishColumn,
    count: lower.size,
    columns: lower.stride / DOUBLE_BYTES,
    blas: blas ? 1 : 0,
    top: heap.top,
  };
  return blocks.every((block, index) => {
    if (!factorDiagonal(algebra, lower, block, blas)) return false;
    const tasks = all.findLastIndex(({ first }) => first < block.end) - index;
    if (tasks > 0) pool.run({ ...job, tasks, inputs: table + index * BLOCK_WORDS * DOUBLE_BYTES });
    return true;
  });
}

/** As `LinearSolver.factorBand`, where entries below that `share` of the shift count as zero. */
export function factor(
  pool: Pool,
  band: Band,
  shift: Float64Array,
  share: number,
  blas: Blas | undefined,
): ((vector: Float64Array) => Float64Array) | undefined {
  const blocks = envelopeOf(band, shift, share);
  const widest = Math.max(...blocks.map(({ end, first }) => roundUp(end - first, BLOCK_SIDE)));
  const lower = load(pool.heap, band, shift, blocks, Math.min(shift.length, widest + TILE_ROWS), 1);
  return eliminate(pool, lower, [], blas) ? (vector) => solve(pool.algebra, lower, vector) : undefined;
}
