/** The Cholesky factorisation L·Lᵀ at the bottom of the heap, and solves with it. */
import type { Blas } from "../blas.ts";
import { copyDoubles, roundUp, strideFor } from "../heap.ts";
import { DOUBLE_BYTES } from "../wasm/instructions.ts";
import type { Algebra, Matrix } from "./algebra.ts";
import { TILE_ROWS } from "./products.ts";

const PANEL_COLUMNS = 32;

/** Finishes four columns from which all earlier ones have been subtracted. A pivot that fails leaves NaN or 0. */
function finishColumns(a: Float64Array, width: number, first: number, size: number): void {
  const r0 = first * width + first;
  const [r1, r2, r3] = [r0 + width, r0 + 2 * width, r0 + 3 * width];
  a[r0] = Math.sqrt(a[r0]);
  const i0 = 1 / a[r0];
  const [l10, l20, l30] = [a[r1] * i0, a[r2] * i0, a[r3] * i0];
  a[r1 + 1] = Math.sqrt(a[r1 + 1] - l10 * l10);
  const i1 = 1 / a[r1 + 1];
  const [l21, l31] = [(a[r2 + 1] - l20 * l10) * i1, (a[r3 + 1] - l30 * l10) * i1];
  a[r2 + 2] = Math.sqrt(a[r2 + 2] - l20 * l20 - l21 * l21);
  const i2 = 1 / a[r2 + 2];
  const l32 = (a[r3 + 2] - l30 * l20 - l31 * l21) * i2;
  a[r3 + 3] = Math.sqrt(a[r3 + 3] - l30 * l30 - l31 * l31 - l32 * l32);
  const i3 = 1 / a[r3 + 3];
  [a[r1], a[r2], a[r2 + 1], a[r3], a[r3 + 1], a[r3 + 2]] = [l10, l20, l21, l30, l31, l32];

  for (let at = r3 + width; at < size * width; at += width) {
    a[at] *= i0;
    a[at + 1] = (a[at + 1] - a[at] * l10) * i1;
    a[at + 2] = (a[at + 2] - a[at] * l20 - a[at + 1] * l21) * i2;
    a[at + 3] = (a[at + 3] - a[at] * l30 - a[at + 1] * l31 - a[at + 2] * l32) * i3;
  }
}

/** Left-looking, by panels and then by tiles, so that nearly all the work is in products. */
function factorInPlace(algebra: Algebra, { stride, size }: Matrix): void {
  const { subtract } = algebra.products(stride);
  const subtractColumns = (from: number, first: number, columns: number): void => {
    if (from === first) return;
    const [corner, left] = [first * (stride + DOUBLE_BYTES), first * stride + from * DOUBLE_BYTES];
    subtract(corner, stride, left, left, size - first, columns, (first - from) * DOUBLE_BYTES);
  };
  for (let first = 0; first < size; first += TILE_ROWS) {
    const panel = first - (first % PANEL_COLUMNS);
    if (first === panel) subtractColumns(0, first, Math.min(PANEL_COLUMNS, size - first));
    else subtractColumns(panel, first, TILE_ROWS);
    finishColumns(algebra.heap.doubles, stride / DOUBLE_BYTES, first, size);
  }
}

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
  algebra: Algebra,
  matrix: Float64Array,
  shift: Float64Array,
  blas: Blas | undefined,
): ((vector: Float64Array) => Float64Array) | undefined {
  const size = shift.length;
  const lower: Matrix = { address: 0, stride: strideFor(size), size };
  const width = lower.stride / DOUBLE_BYTES;
  // The padding keeps whatever it held: no entry of the factor depends on later rows or on the upper triangle.
  algebra.heap.reserve((roundUp(size, TILE_ROWS) + 1) * lower.stride);
  const a = algebra.heap.doubles;
  for (let i = 0; i < size; i++) {
    copyDoubles(a, i * width, matrix, i * size, i);
    a[i * width + i] = matrix[i * size + i] + shift[i];
  }
  if (!blas) factorInPlace(algebra, lower);
  else if (!blas.cholesky(a, width, size)) return undefined;
  for (let i = 0; i < size; i++) if (!(a[i * width + i] > 0 && a[i * width + i] < Infinity)) return undefined;
  return (vector) => solve(algebra, lower, vector);
}
