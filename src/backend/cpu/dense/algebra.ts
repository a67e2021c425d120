import type { Blas } from "../blas.ts";
import { type Heap, roundUp } from "../heap.ts";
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

/** One thread's dense kernels on the heap. */
export class Algebra {
  readonly heap: Heap;
  readonly vectors: Vectors;
  readonly #products = new Map<number, Products>();

  constructor(heap: Heap) {
    this.heap = heap;
    this.vectors = createVectors(heap.memory);
  }

  products(stride: number): Products {
    const products = this.#products.get(stride) ?? createProducts(this.heap.memory, stride);
    this.#products.set(stride, products);
    return products;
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
    this.vectors.clear(address + size * stride, (padded - size) * stride);
    if (blas) {
      const [c, a] = [this.view(gram.address), this.view(address)];
      // Whole tiles are faster for the library too, unless just one row is over.
      const rows = size % TILE_ROWS === 1 ? size : padded;
      blas.addGram(c, gram.stride / DOUBLE_BYTES, 1, a, stride / DOUBLE_BYTES, rows, depth);
      return;
    }
    if (depth % 2 === 1) {
      for (let row = 0; row < size; row++) this.heap.doubles[(address + row * stride) / DOUBLE_BYTES + depth] = 0;
    }
    const { add } = this.products(stride);
    const depthBytes = roundUp(depth * DOUBLE_BYTES, VECTOR_BYTES);
    for (let first = 0; first < size; first += BAND_ROWS) {
      const [corner, band] = [gram.address + first * (gram.stride + DOUBLE_BYTES), address + first * stride];
      add(corner, gram.stride, band, band, size - first, Math.min(BAND_ROWS, size - first), depthBytes, 0);
    }
  }

  clearLowerTriangle({ address, stride, size }: Matrix): void {
    // A tile on the diagonal reaches past it, and would be slowed by subnormal leftovers there.
    for (let row = 0; row < roundUp(size, TILE_ROWS); row++) {
      this.vectors.clear(address + row * stride, roundUp(row + 1, TILE_ROWS) * DOUBLE_BYTES);
    }
  }
}
