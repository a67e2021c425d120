import type { Band } from "../backend.ts";
import type { Blas } from "./blas.ts";
import type { Matrix } from "./dense/algebra.ts";
import { envelopeOf, identityBlocks } from "./dense/envelope.ts";
import { TILE_ROWS } from "./dense/products.ts";
import { eliminate, load } from "./factor.ts";
import { roundUp, strideFor } from "./heap.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

/** As `LinearSolver.inverseBlock`. With E the identity's rows at the indices, that is (E L⁻ᵀ)(E L⁻ᵀ)ᵀ. */
export function inverseBlock(
  pool: Pool,
  band: Band,
  shift: Float64Array,
  indices: ArrayLike<number>,
  blas: Blas | undefined,
): Float64Array | undefined {
  const { heap, algebra } = pool;
  const [size, count] = [shift.length, indices.length];
  const order = Array.from(indices, (_, k) => k).sort((a, b) => indices[a] - indices[b]);
  const columns = order.map((k) => indices[k]);
  const [top, height] = [roundUp(size, TILE_ROWS), roundUp(count, TILE_ROWS)];
  const lower = load(heap, band, shift, envelopeOf(band, shift, 0), size, height);
  const { stride, blocks } = lower;
  algebra.vectors.clear(top * stride, height * stride);
  for (const [row, column] of columns.entries()) heap.doubles[((top + row) * stride) / DOUBLE_BYTES + column] = 1;
  const below = identityBlocks(size, columns);
  if (!eliminate(pool, lower, below, blas)) return undefined;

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
