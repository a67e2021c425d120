/** What every thread does with a task. Tasks touch disjoint memory, so it does not matter which thread takes which. */
import { type Blas, bindBlas } from "../blas.ts";
import { HOST_FUNCTIONS } from "../compile/host.ts";
import type { Entries } from "../compile/program.ts";
import { Algebra, type Matrix } from "../dense/algebra.ts";
import { type Heap, roundUp } from "../heap.ts";
import { DOUBLE_BYTES, VECTOR_BYTES } from "../wasm/instructions.ts";
import { instantiate } from "../wasm/module.ts";

/** How an assembler turns its outputs into Gram matrices. Addresses count from the start of their area. */
export interface GramLayout {
  /** Samples in a full panel. */
  readonly depth: number;
  /** Each equation's panel, and which of a shard's matrices it adds to. */
  readonly panels: readonly (Matrix & { readonly gram: number })[];
  readonly grams: readonly Matrix[];
  readonly shardBytes: number;
  readonly blasLibrary: string | undefined;
}

/** A compiled kernel, in a form that can be sent to a worker. */
export interface Program {
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly blockSize: number;
  readonly scratchBytes: number;
  /** Each thread's own memory: the scratch rows, then an assembler's panels. */
  readonly threadBytes: number;
  readonly layout?: GramLayout;
}

export const ACTION = { evaluate: 0, startGrams: 1, addToGrams: 2, mergeGrams: 3 } as const;

/** A job is numbers alone, so that it can pass through shared memory. The last five are addresses. */
export const JOB_FIELDS = [
  "program",
  "action",
  "tasks",
  "count",
  "uniforms",
  "inputs",
  "outputs",
  "threads",
  "top",
] as const;
export type Job = Record<(typeof JOB_FIELDS)[number], number>;

/** Tasks start on a cache line of samples. */
const SAMPLE_GRAIN = 8;

const shifted = ({ address, stride, size }: Matrix, by: number): Matrix => ({ address: address + by, stride, size });

export class Executor {
  readonly algebra: Algebra;
  readonly #thread: number;
  readonly #loaded = new Map<number, { program: Program; entries: Entries }>();
  readonly #libraries = new Map<string, Blas>();

  constructor(heap: Heap, thread: number) {
    this.algebra = new Algebra(heap);
    this.#thread = thread;
  }

  load(program: Program): Entries {
    const entries = instantiate<Entries>(program.module, { ...HOST_FUNCTIONS, memory: this.algebra.heap.memory });
    this.#loaded.set(program.id, { program, entries });
    return entries;
  }

  unload(id: number): void {
    this.#loaded.delete(id);
  }

  perform(job: Job, task: number): void {
    const loaded = this.#loaded.get(job.program);
    if (!loaded) throw new Error("the kernel has been disposed of");
    const { program, entries } = loaded;
    this.algebra.heap.cover(job.top);
    if (job.action === ACTION.mergeGrams) {
      this.#merge(program.layout as GramLayout, job, task);
      return;
    }

    const scratch = job.threads + this.#thread * program.threadBytes;
    const evaluate = (from: number, to: number, outputs: number): void => {
      for (let at = from; at < to; at += program.blockSize) {
        const bytes = Math.min(program.blockSize, to - at) * DOUBLE_BYTES;
        entries.block(
          job.uniforms,
          scratch,
          job.inputs + at * DOUBLE_BYTES,
          outputs + (at - from) * DOUBLE_BYTES,
          bytes,
        );
      }
    };
    const boundary = (index: number): number =>
      Math.min(job.count, roundUp((job.count * index) / job.tasks, SAMPLE_GRAIN));
    const [start, end] = [boundary(task), boundary(task + 1)];
    const { layout } = program;
    if (!layout) {
      evaluate(start, end, job.outputs + start * DOUBLE_BYTES);
      return;
    }

    const grams = layout.grams.map((gram) => shifted(gram, job.outputs + task * layout.shardBytes));
    if (job.action === ACTION.startGrams) for (const gram of grams) this.algebra.clearLowerTriangle(gram);
    const panels = scratch + program.scratchBytes;
    const blas = this.#blas(layout.blasLibrary);
    for (let from = start; from < end; from += layout.depth) {
      const to = Math.min(end, from + layout.depth);
      evaluate(from, to, panels);
      for (const panel of layout.panels)
        this.algebra.addGram(grams[panel.gram], shifted(panel, panels), to - from, blas);
    }
  }

  /** Adds the matrices of `job.count` shards to the first shard's, in order, for this task's rows. */
  #merge({ grams, shardBytes }: GramLayout, job: Job, task: number): void {
    for (const { address, stride, size } of grams) {
      for (let row = task; row < size; row += job.tasks) {
        const [first, bytes] = [job.outputs + address + row * stride, roundUp((row + 1) * DOUBLE_BYTES, VECTOR_BYTES)];
        for (let shard = 1; shard < job.count; shard++) {
          this.algebra.vectors.addScaled(first, first + shard * shardBytes, bytes, 1);
        }
      }
    }
  }

  #blas(library: string | undefined): Blas | undefined {
    if (library === undefined) return undefined;
    if (!this.#libraries.has(library)) this.#libraries.set(library, bindBlas(library));
    return this.#libraries.get(library);
  }
}
