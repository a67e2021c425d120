/** What threads are asked to do. */
import type { Matrix } from "../dense/algebra.ts";

/** How an assembler turns its outputs into Gram matrices. Addresses count from the start of their area. */
export interface GramLayout {
  /** Samples in a full panel. */
  readonly depth: number;
  /** Each equation's panel, and which of a shard's matrices it adds to. */
  readonly panels: readonly (Matrix & { readonly gram: number })[];
  readonly grams: readonly Matrix[];
  readonly shardBytes: number;
  /** If true, each "matrix" is only its last row: Jᵀ target and targetᵀ target. */
  readonly lastRowOnly: boolean;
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

export const ACTION = {
  /** Each task takes its share of `count` samples. */
  evaluate: 0,
  /** Likewise, with a shard of matrices for each task. */
  startGrams: 1,
  addToGrams: 2,
  /** Each task adds up its rows of `count` shards. */
  mergeGrams: 3,
  /** In the Cholesky factor of size `count`, the column whose diagonal block is listed at `inputs`. */
  finishColumn: 4,
  /** Each task adds a band of A·Bᵀ to `outputs`. A has `count` rows at `inputs`, and B `columns` rows at `uniforms`. */
  multiply: 5,
  /** Likewise, as far as the diagonal. */
  multiplyLower: 6,
} as const;

/** Numbers alone, so that it can pass through shared memory. */
export interface Job {
  action: number;
  tasks: number;
  count: number;
  columns: number;
  depth: number;
  /** The id of the program, where the action needs one. */
  program: number;
  /** 1 to use the library. */
  blas: number;
  /** If not 0, Gram products are in float32, and each thread has so many bytes of workspace for them before `top`. */
  singleBytes: number;
  /** The addresses of the regions, of the threads' own memory, and of the end of all that is used. */
  uniforms: number;
  inputs: number;
  outputs: number;
  threads: number;
  top: number;
}

export function blankJob(): Job {
  return {
    action: 0,
    tasks: 0,
    count: 0,
    columns: 0,
    depth: 0,
    program: -1,
    blas: 0,
    singleBytes: 0,
    uniforms: 0,
    inputs: 0,
    outputs: 0,
    threads: 0,
    top: 0,
  };
}

export const JOB_FIELDS = Object.keys(blankJob()) as (keyof Job)[];
