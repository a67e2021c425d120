import { DOUBLE_BYTES } from "./wasm/instructions.ts";
import { createMemory, MOST_PAGES, PAGE_BYTES } from "./wasm/module.ts";

export const CACHE_LINE_BYTES = 64;

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** Bytes for a row of doubles: an odd number of cache lines, so that a column spreads over all of the cache's sets. */
export function strideFor(length: number): number {
  return (Math.ceil((length * DOUBLE_BYTES) / CACHE_LINE_BYTES) | 1) * CACHE_LINE_BYTES;
}

/** Below this, a loop beats making a view. */
const SHORTEST_BULK_COPY = 48;

export function copyDoubles(target: Float64Array, to: number, source: Float64Array, from: number, count: number): void {
  if (count >= SHORTEST_BULK_COPY) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}

export function addDoubles(target: Float64Array, to: number, source: Float64Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) target[to + i] += source[from + i];
}

/**
 * The one memory that all kernels and threads of a backend share. The latest Cholesky factor stays at its bottom.
 * The rest belongs to whichever kernel is running, so it is as large as the largest kernel and nothing needs freeing.
 */
export class Heap {
  readonly memory: WebAssembly.Memory;
  doubles: Float64Array;
  #reserved = 0;
  #top = 0;

  constructor(memory: WebAssembly.Memory = createMemory()) {
    this.memory = memory;
    this.doubles = new Float64Array(memory.buffer);
  }

  /** Keeps the addresses below `bytes` from the kernels. */
  reserve(bytes: number): void {
    this.#top = 0;
    this.allocate(bytes);
    this.#reserved = this.#top;
  }

  /** Forgets all allocations. */
  reset(): void {
    this.#top = this.#reserved;
  }

  /** The address of `bytes` bytes with any contents. `doubles` may be a new array afterwards. */
  allocate(bytes: number): number {
    const address = this.#top;
    this.#top += roundUp(bytes, CACHE_LINE_BYTES);
    if (this.#top > MOST_PAGES * PAGE_BYTES) {
      throw new RangeError(
        "the problem needs more than the 4 GiB that the CPU backend can address; use a smaller network",
      );
    }
    this.cover(this.#top);
    return address;
  }

  /** Makes the addresses below `bytes` valid in this thread, also when another thread has grown the memory. */
  cover(bytes: number): void {
    if (bytes <= this.doubles.byteLength) return;
    const pages = this.memory.grow(0);
    this.memory.grow(Math.max(0, Math.ceil(bytes / PAGE_BYTES) - pages));
    this.doubles = new Float64Array(this.memory.buffer);
  }

  /** The end of the allocations. */
  get top(): number {
    return this.#top;
  }
}
