/** Matrix products. For the built-in kernel they go to the heap a slab at a time, and each task takes a band. */
import type { DenseMatrix, ProductOptions } from "../backend.ts";
import type { Blas } from "./blas.ts";
import type { Matrix } from "./dense/algebra.ts";
import { BAND_HEIGHT, SLAB_DEPTH } from "./dense/band.ts";
import { TILE_ROWS } from "./dense/products.ts";
import { addDoubles, copyDoubles, roundUp, strideFor } from "./heap.ts";
import { ACTION, blankJob } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES } from "./wasm/instructions.ts";

const WIDTH = strideFor(SLAB_DEPTH) / DOUBLE_BYTES;

function copyRows(
  heap: Float64Array,
  to: number,
  { entries, rows, columns }: DenseMatrix,
  first: number,
  depth: number,
): void {
  for (let i = 0; i < rows; i++) copyDoubles(heap, to + i * WIDTH, entries, i * columns + first, depth);
}

/** Four rows at a time, so that each visit to a line of the heap fills half of it. */
function copyColumns(
  heap: Float64Array,
  to: number,
  { entries, columns }: DenseMatrix,
  first: number,
  depth: number,
): void {
  let k = 0;
  for (; k + 4 <= depth; k += 4) {
    for (let i = 0, from = (first + k) * columns, at = to + k; i < columns; i++, from++, at += WIDTH) {
      heap[at] = entries[from];
      heap[at + 1] = entries[from + columns];
      heap[at + 2] = entries[from + 2 * columns];
      heap[at + 3] = entries[from + 3 * columns];
    }
  }
  for (; k < depth; k++) {
    for (let i = 0; i < columns; i++) heap[to + i * WIDTH + k] = entries[(first + k) * columns + i];
  }
}

/** As `LinearSolver.addProduct`. The library takes the arrays where they are: copying costs what threads would save. */
export function addProduct(
  pool: Pool,
  into: Float64Array,
  a: DenseMatrix,
  b: DenseMatrix,
  options: ProductOptions,
  blas: Blas | undefined,
): void {
  if (a.rows * a.columns === 0 || b.rows * b.columns === 0) return;
  if (into.length < a[options.of] * b[options.of]) throw new RangeError("the product does not fit");
  if (blas) blas.addProduct(into, a, b, options);
  else addBuiltIn(pool, into, a, b, options);
}

function addBuiltIn(
  pool: Pool,
  into: Float64Array,
  a: DenseMatrix,
  b: DenseMatrix,
  { of, lower }: ProductOptions,
): void {
  const { heap, algebra } = pool;
  const [height, width, length] = [a[of], b[of], of === "rows" ? a.columns : a.rows];
  const [stride, copy] = [strideFor(width), of === "rows" ? copyRows : copyColumns];
  heap.reset();
  const slab = (size: number): Matrix => {
    const [rows, stride] = [roundUp(size, TILE_ROWS), strideFor(SLAB_DEPTH)];
    const address = heap.allocate(rows * stride);
    algebra.vectors.clear(address + size * stride, (rows - size) * stride);
    return { address, stride, size };
  };
  const left = slab(height);
  const right = a === b ? left : slab(width);
  const outputs = heap.allocate(roundUp(height, TILE_ROWS) * stride);
  algebra.vectors.clear(outputs, roundUp(height, TILE_ROWS) * stride);
  const job = {
    ...blankJob(),
    action: lower ? ACTION.multiplyLower : ACTION.multiply,
    tasks: Math.ceil(height / BAND_HEIGHT),
    count: height,
    columns: width,
    inputs: left.address,
    uniforms: right.address,
    outputs,
    top: heap.top,
  };
  for (let first = 0; first < length; first += SLAB_DEPTH) {
    const depth = Math.min(SLAB_DEPTH, length - first);
    for (const [matrix, target] of new Map([
      [a, left],
      [b, right],
    ])) {
      copy(heap.doubles, target.address / DOUBLE_BYTES, matrix, first, depth);
      job.depth = algebra.padColumns(target, depth, 2);
    }
    pool.run(job);
  }
  for (let i = 0; i < height; i++) {
    addDoubles(into, i * width, heap.doubles, (outputs + i * stride) / DOUBLE_BYTES, lower ? i + 1 : width);
  }
}
