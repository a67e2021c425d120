/**
 * The steps of a Cholesky factorisation L·Lᵀ in place, by square blocks. For each column of blocks in turn, the one on
 * the diagonal is factored, and then those below it are finished, independently of each other.
 */
import type { Blas } from "../blas.ts";
import { strideFor } from "../heap.ts";
import { DOUBLE_BYTES } from "../wasm/instructions.ts";
import type { Algebra, Matrix } from "./algebra.ts";
import type { Range, RowBlock } from "./envelope.ts";
import { TILE_ROWS } from "./products.ts";

const PANEL_COLUMNS = 32;

/** The factor is at the bottom of the heap. Rows have room for `width` entries, so those of a band overlap in memory. */
export const factorLayout = (size: number, width: number): Matrix => ({ address: 0, stride: strideFor(width), size });

const addressOf = ({ address, stride }: Matrix, row: number, column: number): number =>
  address + row * stride + column * DOUBLE_BYTES;

/** Factors the 4 × 4 tile at `r0`. A pivot that fails leaves NaN or 0. */
function factorTile(a: Float64Array, width: number, r0: number): void {
  for (let i = 0; i < TILE_ROWS; i++) {
    const row = r0 + i * width;
    for (let j = 0; j <= i; j++) {
      const above = r0 + j * width;
      let rest = a[row + j];
      for (let k = 0; k < j; k++) rest -= a[row + k] * a[above + k];
      a[row + j] = j < i ? rest / a[above + j] : Math.sqrt(rest);
    }
  }
}

/** Divides four columns by the transpose of the factored tile at `r0`, in the rows from index `from` up to `to`. */
function divideByTile(a: Float64Array, width: number, r0: number, from: number, to: number): void {
  const [r1, r2, r3] = [r0 + width, r0 + 2 * width, r0 + 3 * width];
  const [i0, i1, i2, i3] = [1 / a[r0], 1 / a[r1 + 1], 1 / a[r2 + 2], 1 / a[r3 + 3]];
  const [l10, l20, l21, l30, l31, l32] = [a[r1], a[r2], a[r2 + 1], a[r3], a[r3 + 1], a[r3 + 2]];
  for (let at = from; at < to; at += width) {
    a[at] *= i0;
    a[at + 1] = (a[at + 1] - a[at] * l10) * i1;
    a[at + 2] = (a[at + 2] - a[at] * l20 - a[at + 1] * l21) * i2;
    a[at + 3] = (a[at + 3] - a[at] * l30 - a[at + 1] * l31 - a[at + 2] * l32) * i3;
  }
}

/** Takes the share of the finished columns `done` out of a block, as far as it lies in the lower triangle. */
function subtract(algebra: Algebra, lower: Matrix, rows: Range, columns: Range, done: Range): void {
  if (done.start === done.end) return;
  const top = Math.max(rows.start, columns.start);
  algebra
    .products(lower.stride)
    .subtract(
      addressOf(lower, top, columns.start),
      lower.stride,
      addressOf(lower, top, done.start),
      addressOf(lower, columns.start, done.start),
      rows.end - top,
      columns.end - columns.start,
      (done.end - done.start) * DOUBLE_BYTES,
      top - columns.start,
    );
}

/** Left-looking from column `from` on, by panels and then by tiles, so that nearly all the work is in products. */
function finishBuiltIn(algebra: Algebra, lower: Matrix, rows: Range, columns: Range, from: number): void {
  const a = algebra.heap.doubles;
  const width = lower.stride / DOUBLE_BYTES;
  const index = (row: number, column: number): number => addressOf(lower, row, column) / DOUBLE_BYTES;
  for (let panel = columns.start; panel < columns.end; panel += PANEL_COLUMNS) {
    const end = Math.min(panel + PANEL_COLUMNS, columns.end);
    subtract(algebra, lower, rows, { start: panel, end }, { start: from, end: panel });
    for (let tile = panel; tile < end; tile += TILE_ROWS) {
      subtract(algebra, lower, rows, { start: tile, end: tile + TILE_ROWS }, { start: panel, end: tile });
      if (tile >= rows.start) factorTile(a, width, index(tile, tile));
      const top = Math.max(rows.start, tile + TILE_ROWS);
      divideByTile(a, width, index(tile, tile), index(top, tile), index(rows.end, tile));
    }
  }
}

/** Factors a diagonal block from which all earlier columns have been subtracted. False if it has no factor. */
export function factorDiagonal(algebra: Algebra, lower: Matrix, block: Range, blas: Blas | undefined): boolean {
  const corner = addressOf(lower, block.start, block.start);
  if (!blas) finishBuiltIn(algebra, lower, block, block, block.start);
  else if (!blas.cholesky(algebra.view(corner), lower.stride / DOUBLE_BYTES, block.end - block.start)) return false;
  for (let i = block.start; i < block.end; i++) {
    const pivot = algebra.heap.doubles[addressOf(lower, i, i) / DOUBLE_BYTES];
    if (!(pivot > 0 && pivot < Infinity)) return false;
  }
  return true;
}

/** Finishes a block below a factored diagonal one, and subtracts it from the diagonal block of its rows, if any. */
export function finishBelow(
  algebra: Algebra,
  lower: Matrix,
  rows: RowBlock,
  columns: RowBlock,
  blas: Blas | undefined,
): void {
  if (rows.first >= columns.end) return;
  const [from, hasDiagonal] = [Math.max(rows.first, columns.first), rows.start < lower.size];
  if (!blas) {
    finishBuiltIn(algebra, lower, rows, columns, from);
    if (hasDiagonal) subtract(algebra, lower, rows, rows, columns);
    return;
  }
  const at = (row: number, column: number): Float64Array => algebra.view(addressOf(lower, row, column));
  const [stride, height, width] = [lower.stride / DOUBLE_BYTES, rows.end - rows.start, columns.end - columns.start];
  const block = at(rows.start, columns.start);
  blas.subtractProduct(
    block,
    at(rows.start, from),
    at(columns.start, from),
    stride,
    height,
    width,
    columns.start - from,
  );
  blas.divideByTranspose(block, at(columns.start, columns.start), stride, height, width);
  if (hasDiagonal) blas.addGram(at(rows.start, rows.start), stride, -1, block, stride, height, width);
}
