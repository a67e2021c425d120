/**
 * Where a Cholesky factor can be other than zero: in each row, from the matrix's first entry on (the envelope method;
 * George and Liu 1981). Local units in spatial order make that a band.
 */
import type { Band } from "../../backend.ts";
import { roundUp } from "../heap.ts";
import { TILE_ROWS } from "./products.ts";

/** Rows or columns from `start` up to `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Rows whose entries before the column `first` are zero, and are not stored. That column starts a block too. */
export interface RowBlock extends Range {
  readonly first: number;
}

export const BLOCK_SIDE = 96;
const SMALLEST_IN_BLOCKS = 480;

/** The size alone decides the blocks, so the factor does not depend on the threads. A small matrix is one block. */
const sideFor = (size: number): number => (size < SMALLEST_IN_BLOCKS ? size : BLOCK_SIDE);

function cut(count: number, side: number): Range[] {
  const ranges: Range[] = [];
  for (let start = 0; start < count; start += side) ranges.push({ start, end: Math.min(count, start + side) });
  return ranges;
}

/** Of `band + diag(shift)`. Entries below the rounding of the diagonal, or that `share` of the shift, count as zero. */
export function envelopeOf({ entries, reach }: Band, shift: Float64Array, share: number): RowBlock[] {
  const size = shift.length;
  const side = sideFor(size);
  if (side === size) return size > 0 ? [{ start: 0, end: size, first: 0 }] : [];
  const roots = shift.map((own, i) => Math.sqrt((Number.EPSILON / 2) * (entries[i * reach + i] + own) + share * own));
  return cut(size, side).map(({ start, end }) => {
    let first = start;
    for (let i = start; i < end; i++) {
      const [row, root] = [i * reach, roots[i]];
      let j = Math.max(0, i - reach);
      while (j < first && Math.abs(entries[row + j]) <= root * roots[j]) j++;
      first = Math.min(first, j);
    }
    return { start, end, first: first - (first % side) };
  });
}

/** Blocks below a matrix of this size, for rows of the identity. `columns` are where their ones are, in order. */
export function identityBlocks(size: number, columns: ArrayLike<number>): RowBlock[] {
  const top = roundUp(size, TILE_ROWS);
  return cut(columns.length, BLOCK_SIDE).map(({ start, end }) => ({
    start: top + start,
    end: top + end,
    first: columns[start] - (columns[start] % sideFor(size)),
  }));
}

/** Threads read the blocks from the heap, as so many doubles each. */
export const BLOCK_WORDS = 3;

export function storeBlocks(doubles: Float64Array, at: number, blocks: readonly RowBlock[]): void {
  doubles.set(
    blocks.flatMap(({ start, end, first }) => [start, end, first]),
    at,
  );
}

export function storedBlock(doubles: Float64Array, at: number, index: number): RowBlock {
  const word = at + index * BLOCK_WORDS;
  return { start: doubles[word], end: doubles[word + 1], first: doubles[word + 2] };
}
