/** What every thread does with a task. Tasks write to disjoint memory, so it does not matter who takes which. */
import { type Blas, loadBlas } from "../blas.ts";
import { HOST_FUNCTIONS } from "../compile/host.ts";
import type { Entries } from "../compile/program.ts";
import type { Algebra, Matrix } from "../dense/algebra.ts";
import { addBand, BAND_HEIGHT, SLAB_DEPTH } from "../dense/band.ts";
import { factorLayout, finishBelow } from "../dense/cholesky.ts";
import { type RowBlock, storedBlock } from "../dense/envelope.ts";
import { SingleGram } from "../dense/single-gram.ts";
import { roundUp, strideFor } from "../heap.ts";
import { DOUBLE_BYTES } from "../wasm/instructions.ts";
import { instantiate } from "../wasm/module.ts";
import { ACTION, type GramLayout, type Job, type Program } from "./job.ts";

/** Tasks start on a cache line of samples. */
const SAMPLE_GRAIN = 8;

function firstSample({ count, tasks }: Job, task: number): number {
  return Math.min(count, roundUp((count * task) / tasks, SAMPLE_GRAIN));
}

const shifted = ({ address, stride, size }: Matrix, by: number): Matrix => ({ address: address + by, stride, size });

function blasOf(job: Job): Blas | undefined {
  const blas = job.blas ? loadBlas() : undefined;
  if (job.blas && !blas) throw new Error("a thread could not load OpenBLAS; set NGAL_BLAS=none to do without it");
  return blas;
}

export class Executor {
  readonly #algebra: Algebra;
  readonly #thread: number;
  readonly #loaded = new Map<number, { program: Program; entries: Entries }>();
  #single: SingleGram | undefined;

  constructor(algebra: Algebra, thread: number) {
    this.#algebra = algebra;
    this.#thread = thread;
  }

  load(program: Program): Entries {
    const entries = instantiate<Entries>(program.module, { ...HOST_FUNCTIONS, memory: this.#algebra.heap.memory });
    this.#loaded.set(program.id, { program, entries });
    return entries;
  }

  unload(id: number): void {
    this.#loaded.delete(id);
  }

  perform(job: Job, task: number): void {
    this.#algebra.heap.cover(job.top);
    if (job.action === ACTION.finishColumn) this.#finishColumn(job, task);
    else if (job.action === ACTION.mergeGrams) this.#merge(job, task);
    else if (job.action === ACTION.multiply || job.action === ACTION.multiplyLower) this.#multiply(job, task);
    else if (job.action !== ACTION.evaluate) this.#assemble(job, task);
    else {
      const start = firstSample(job, task);
      this.#evaluate(job, start, firstSample(job, task + 1), job.outputs + start * DOUBLE_BYTES);
    }
  }

  /** The outputs of the sample `start` go to the address `outputs`. */
  #evaluate(job: Job, start: number, end: number, outputs: number): void {
    const { program, entries } = this.#find(job);
    const scratch = job.threads + this.#thread * program.threadBytes;
    for (let at = start; at < end; at += program.blockSize) {
      const bytes = Math.min(program.blockSize, end - at) * DOUBLE_BYTES;
      entries.block(
        job.uniforms,
        scratch,
        job.inputs + at * DOUBLE_BYTES,
        outputs + (at - start) * DOUBLE_BYTES,
        bytes,
      );
    }
  }

  #assemble(job: Job, task: number): void {
    const { program } = this.#find(job);
    const layout = program.layout as GramLayout;
    const grams = layout.grams.map((gram) => shifted(gram, job.outputs + task * layout.shardBytes));
    for (const gram of job.action === ACTION.startGrams ? grams : []) {
      if (layout.lastRowOnly) this.#algebra.vectors.clear(gram.address, gram.stride);
      else this.#algebra.clearLowerTriangle(gram);
    }
    const panels = job.threads + this.#thread * program.threadBytes + program.scratchBytes;
    const end = firstSample(job, task + 1);
    for (let from = firstSample(job, task); from < end; from += layout.depth) {
      const to = Math.min(end, from + layout.depth);
      this.#evaluate(job, from, to, panels);
      for (const panel of layout.panels)
        this.#addPanel(job, layout, grams[panel.gram], shifted(panel, panels), to - from);
    }
  }

  #addPanel(job: Job, layout: GramLayout, gram: Matrix, panel: Matrix, depth: number): void {
    if (layout.lastRowOnly) this.#algebra.addProjection(gram.address, panel, depth);
    else if (job.singleBytes === 0) this.#algebra.addGram(gram, panel, depth, blasOf(job));
    else {
      this.#single ??= new SingleGram(this.#algebra, layout.depth);
      this.#single.add(gram, panel, depth, job.top - (this.#thread + 1) * job.singleBytes, blasOf(job));
    }
  }

  /** Into the first shard, in order. */
  #merge(job: Job, task: number): void {
    const { grams, shardBytes } = this.#find(job).program.layout as GramLayout;
    for (const gram of grams) {
      for (let shard = 1; shard < job.count; shard++) {
        this.#algebra.addLowerTriangle(shifted(gram, job.outputs), shard * shardBytes, task, job.tasks);
      }
    }
  }

  #finishColumn(job: Job, task: number): void {
    const listed = (index: number): RowBlock =>
      storedBlock(this.#algebra.heap.doubles, job.inputs / DOUBLE_BYTES, index);
    // Tasks are claimed from the last, and the bottom block may be a small one, which is best left to the end.
    finishBelow(this.#algebra, factorLayout(job.count, job.columns), listed(job.tasks - task), listed(0), blasOf(job));
  }

  #multiply(job: Job, task: number): void {
    const [first, stride, wide] = [task * BAND_HEIGHT, strideFor(SLAB_DEPTH), strideFor(job.columns)];
    const size = Math.min(BAND_HEIGHT, job.count - first);
    const c = { address: job.outputs + first * wide, stride: wide, size };
    const a = { address: job.inputs + first * stride, stride, size };
    const b = { address: job.uniforms, stride, size: job.action === ACTION.multiply ? job.columns : first + size };
    addBand(this.#algebra, c, a, b, job.depth);
  }

  #find(job: Job): { program: Program; entries: Entries } {
    const loaded = this.#loaded.get(job.program);
    if (!loaded) throw new Error(`no program has the id ${job.program}`);
    return loaded;
  }
}
