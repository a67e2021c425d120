import { type Inputs, requireInput } from "../../graph/interpret.ts";
import { sizeOf } from "../../graph/node.ts";
import { compileProgram, type Entries, type Plan, type ProgramOptions } from "./compile/program.ts";
import type { Leaf } from "./compile/storage.ts";
import { CACHE_LINE_BYTES, copyDoubles, roundUp, strideFor } from "./heap.ts";
import type { GramLayout, Job, Program } from "./threads/job.ts";
import type { Pool } from "./threads/pool.ts";
import { DOUBLE_BYTES, VECTOR_BYTES } from "./wasm/instructions.ts";

/** Less work than this, in simple vector operations, is not worth handing to another thread. */
export const SMALLEST_TASK_COST = 250_000;

export interface RunnerOptions extends Omit<ProgramOptions, "inputStride"> {
  /** How many samples are on the heap at a time. */
  readonly capacity: number;
  readonly panelBytes?: number;
  readonly layout?: GramLayout;
}

function requireLength(values: Float64Array, name: string, length: number): Float64Array {
  if (values.length < length) throw new Error(`the input ${name} has ${values.length} entries, not ${length}`);
  return values;
}

/** What evaluators and assemblers share: a compiled plan, and the moving of its inputs onto the heap. */
export class Runner {
  readonly #pool: Pool;
  readonly #plan: Plan;
  readonly #program: Program;
  readonly #entries: Entries;
  readonly #inputStride: number;
  /** Pairs of a row and its value. */
  readonly #constants: Float64Array;
  readonly #uniformLeaves: { leaf: Leaf; row: number; size: number }[];
  #disposed = false;

  constructor(pool: Pool, plan: Plan, options: RunnerOptions) {
    this.#pool = pool;
    this.#plan = plan;
    this.#inputStride = strideFor(options.capacity);
    const module = compileProgram(plan, { ...options, inputStride: this.#inputStride });
    const { blockSize, scratchBytes } = plan;
    const threadBytes = roundUp(scratchBytes + (options.panelBytes ?? 0), CACHE_LINE_BYTES);
    const loaded = pool.load({ module, blockSize, scratchBytes, threadBytes, layout: options.layout });
    this.#program = loaded.program;
    this.#entries = loaded.entries;
    this.#constants = Float64Array.from([...plan.storage.constants].flatMap(([value, row]) => [row, value]));
    this.#uniformLeaves = plan.storage.leaves
      .filter(({ op }) => op !== "column")
      .map((leaf) => ({ leaf, row: plan.storage.rowOf(leaf), size: sizeOf(leaf.axes) }));
  }

  /** Lays out the heap and computes all that does not vary by sample. The job still lacks its action and tasks. */
  begin(inputs: Inputs, outputBytes: number): Job {
    if (this.#disposed) throw new Error("the kernel has been disposed of");
    const { heap, threads } = this.#pool;
    const { heights } = this.#plan.storage;
    heap.reset();
    const job: Job = {
      program: this.#program.id,
      action: 0,
      tasks: 0,
      count: 0,
      columns: 0,
      depth: 0,
      blas: 0,
      singleBytes: 0,
      uniforms: heap.allocate(heights.uniforms * VECTOR_BYTES),
      inputs: heap.allocate(heights.inputs * this.#inputStride),
      outputs: heap.allocate(outputBytes),
      threads: heap.allocate(threads * this.#program.threadBytes),
      top: heap.top,
    };
    this.#copyUniforms(inputs, job.uniforms / DOUBLE_BYTES);
    this.#entries.prologue(job.uniforms, 0, 0, 0, 0);
    return job;
  }

  /** Puts the job's `count` samples, from `first` on, on the heap. */
  copyColumns(inputs: Inputs, job: Job, first: number): void {
    const { storage } = this.#plan;
    for (const leaf of storage.leaves) {
      if (leaf.op !== "column") continue;
      const values = requireLength(requireInput(inputs.columns, leaf.name), leaf.name, inputs.count);
      const row = (job.inputs + storage.rowOf(leaf) * this.#inputStride) / DOUBLE_BYTES;
      copyDoubles(this.#pool.heap.doubles, row, values, first, job.count);
    }
  }

  run(job: Job): void {
    this.#pool.run(job, this.#program);
  }

  dispose(): void {
    this.#disposed = true;
    this.#pool.unload(this.#program);
  }

  #copyUniforms(inputs: Inputs, start: number): void {
    const { storage } = this.#plan;
    const { doubles } = this.#pool.heap;
    putPairs(doubles, start, this.#constants);
    for (const { row, values } of storage.tables.values()) doubles.set(values, start + 2 * row);
    for (const { leaf, row, size } of this.#uniformLeaves) {
      const at = start + 2 * row;
      if (leaf.op === "scalar") doubles[at] = doubles[at + 1] = requireInput(inputs.scalars, leaf.name);
      if (leaf.op !== "slice") continue;
      const vector = requireLength(requireInput(inputs.vectors, leaf.name), leaf.name, leaf.offset + size);
      putTwice(doubles, at, vector, leaf.offset, size);
    }
  }
}

function putPairs(doubles: Float64Array, start: number, pairs: Float64Array): void {
  for (let i = 0; i < pairs.length; i += 2) putTwice(doubles, start + 2 * pairs[i], pairs, i + 1, 1);
}

function putTwice(doubles: Float64Array, to: number, values: Float64Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) doubles[to + 2 * i] = doubles[to + 2 * i + 1] = values[from + i];
}
