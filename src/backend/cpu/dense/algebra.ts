import type { Blas } from "../blas.ts";
import { type Heap, roundUp } from "../heap.ts";
import { type BlockKernels, createBlockKernels } from "../sparse/kernels.ts";
import { DOUBLE_BYTES, VECTOR_BYTES } from "../wasm/instructions.ts";
import { createProducts, type Products, TILE_ROWS } from "./products.ts";
import { createVectors, type Vectors } from "./vectors.ts";

/** `size` rows on the heap, `stride` bytes apart, with room for the rows and columns to round up to whole tiles. */
export interface Matrix {
  readonly address: number;
  readonly stride: number;
  readonly size: number;
}

/** So many rows of a panel stay in the first-level cache while all the others pass by. */
const BAND_ROWS = 24;
/** Up to this size, one call for a whole matrix is faster than one for each row of its triangle. */
const SMALL = 72;

/** One thread's dense kernels on the heap. */
export class Algebra {
  readonly heap: Heap;
  readonly vectors: Vectors;
  readonly #products = new Map<number, Products>();
  readonly #blocks: BlockKernels[] = [];

  constructor(heap: Heap) {
    this.heap = heap;
    this.vectors = createVectors(heap.memory);
  }

  products(stride: number): Products {
    const products = this.#products.get(stride) ?? createProducts(this.heap.memory, stride);
    this.#products.set(stride, products);
    return products;
  }

  blocks(side: number): BlockKernels {
    this.#blocks[side] ??= createBlockKernels(this.heap.memory, side);
    return this.#blocks[side];
  }

  /** An address as a library takes it. */
  view(address: number): Float64Array {
    return this.heap.doubles.subarray(address / DOUBLE_BYTES);
  }

  /** Adds panel·panelᵀ, over the panel's first `depth` columns, to the lower triangle of `gram`. */
  addGram(gram: Matrix, panel: Matrix, depth: number, blas: Blas | undefined): void {
    const { address, stride, size } = panel;
    // Leftovers in the extra rows might be subnormal, and slow.
    const padded = roundUp(size, TILE_ROWS);
    for (let row = size; row < padded; row++)
      this.vectors.clear(address + row * stride, roundUp(depth, 2) * DOUBLE_BYTES);
    if (blas) {
      const [c, a] = [this.view(gram.address), this.view(address)];
      // Whole tiles are faster for the library too, unless just one row is over.
      const rows = size % TILE_ROWS === 1 ? size : padded;
      blas.addGram(c, gram.stride / DOUBLE_BYTES, 1, a, stride / DOUBLE_BYTES, rows, depth);
      return;
    }
    const { add } = this.products(stride);
    const depthBytes = this.padColumns(panel, depth, 2) * DOUBLE_BYTES;
    for (let first = 0; first < size; first += BAND_ROWS) {
      const [corner, band] = [gram.address + first * (gram.stride + DOUBLE_BYTES), address + first * stride];
      add(corner, gram.stride, band, band, size - first, Math.min(BAND_ROWS, size - first), depthBytes, 0);
    }
  }

  /** Adds the product of each row with the last one to the vector at `address`, which has room for an even number. */
  addProjection(address: number, panel: Matrix, depth: number): void {
    const { stride, size } = panel;
    const bytes = this.padColumns(panel, depth, 2) * DOUBLE_BYTES;
    const last = panel.address + (size - 1) * stride;
    if (size % 2 === 1) this.vectors.clear(last + stride, bytes);
    this.vectors.addProduct(address, panel.address, stride, roundUp(size, 2), last, bytes);
  }

  /** Adds columns of zeros up to a multiple, and returns the new depth. */
  padColumns({ address, stride, size }: Matrix, depth: number, multiple: number): number {
    const padded = roundUp(depth, multiple);
    for (let column = depth; column < padded; column++) {
      for (let row = 0; row < size; row++) this.heap.doubles[(address + row * stride) / DOUBLE_BYTES + column] = 0;
    }
    return padded;
  }

  clearLowerTriangle({ address, stride, size }: Matrix): void {
    // A tile on the diagonal reaches past it, and would be slowed by subnormal leftovers there.
    const rows = roundUp(size, TILE_ROWS);
    if (size <= SMALL) {
      this.vectors.clear(address, rows * stride);
      return;
    }
    for (let row = 0; row < rows; row++) {
      this.vectors.clear(address + row * stride, roundUp(row + 1, TILE_ROWS) * DOUBLE_BYTES);
    }
  }

  /** Adds the lower triangle of a matrix `distance` bytes further on: one of `parts` shares of it. Both were cleared. */
  addLowerTriangle({ address, stride, size }: Matrix, distance: number, part: number, parts: number): void {
    if (size <= SMALL) {
      if (part === 0) this.vectors.addScaled(address, address + distance, size * stride, 1);
      return;
    }
    for (let row = part; row < size; row += parts) {
      const first = address + row * stride;
      this.vectors.addScaled(first, first + distance, roundUp((row + 1) * DOUBLE_BYTES, VECTOR_BYTES), 1);
    }
  }
}
