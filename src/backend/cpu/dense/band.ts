/** One task of a general product C + A·Bᵀ. */
import { DOUBLE_BYTES } from "../wasm/instructions.ts";
import type { Algebra, Matrix } from "./algebra.ts";

/** The rows of C in a task, and the columns of A and B that are on the heap at a time. */
export const [BAND_HEIGHT, SLAB_DEPTH] = [96, 256];

/** So many rows of B stay in the first-level cache while those of A pass by. */
const STRIP_ROWS = 12;

/** A and B have the same stride, and an even `depth`. C has the rows of A, and a column for each row of B. */
export function addBand(algebra: Algebra, c: Matrix, a: Matrix, b: Matrix, depth: number): void {
  const { add } = algebra.products(a.stride);
  for (let first = 0; first < b.size; first += STRIP_ROWS) {
    const [corner, strip] = [c.address + first * DOUBLE_BYTES, b.address + first * b.stride];
    add(
      corner,
      c.stride,
      a.address,
      strip,
      a.size,
      Math.min(STRIP_ROWS, b.size - first),
      depth * DOUBLE_BYTES,
      STRIP_ROWS,
    );
  }
}
