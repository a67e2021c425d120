/** The seam between the mathematics and the hardware: graphs go in, values or a small linear system come out. */
import type { Inputs } from "../graph/interpret.ts";
import type { Axis, Node } from "../graph/node.ts";

/** A compiled graph. Calls must not overlap. */
export interface Kernel<Result> {
  run(inputs: Inputs): Promise<Result>;
  dispose(): void;
}

/** Consecutive entries of a Jacobian row: from `offset` on, row-major over `axes`, to which `value` is broadcast. */
export interface JacobianBlock {
  readonly offset: number;
  readonly axes: readonly Axis[];
  readonly value: Node;
}

/** One equation J·δ ≈ target for each sample, weights included. Entries that no block covers are zero. */
export interface Row {
  readonly jacobian: readonly JacobianBlock[];
  readonly target: Node;
}

export interface LeastSquares {
  /** The number of unknowns. */
  readonly size: number;
  readonly rows: readonly Row[];
}

/** Sums over all samples and rows. The arrays belong to the kernel and hold until its next run. */
export interface NormalEquations {
  /** JᵀJ, row-major with `vector.length` columns. Only the lower triangle is defined. */
  readonly matrix: Float64Array;
  /** Jᵀ target. */
  readonly vector: Float64Array;
  /** targetᵀ target. */
  readonly targetSquare: number;
}

/** Dense float64 algebra on the host. */
export interface LinearSolver {
  /**
   * Factors `matrix + diag(shift)` from its lower triangle, leaving both as they are, and returns a function that
   * solves with it until the next call. Returns undefined if the sum is not numerically positive definite.
   */
  factor(matrix: Float64Array, shift: Float64Array): ((vector: Float64Array) => Float64Array) | undefined;
}

export type BackendName = "cpu" | "tfjs-gpu" | "tfjs-webgpu" | "tfjs-wasm";

export interface Backend extends LinearSolver {
  readonly name: BackendName;
  /** What it runs on, for people: "2 threads, OpenBLAS". */
  readonly device: string;
  /** The spacing of the backend's numbers at 1. */
  readonly epsilon: number;
  /** Of a float32 backend: the float64 one that it keeps beside it. */
  readonly host?: Backend;
  /** Whether the device's library is near a limit that only the end of this process lifts. */
  needsFreshProcess?(): boolean;
  /** Evaluates graphs. Results are fresh arrays, laid out as `interpret` does. */
  evaluator(outputs: readonly Node[]): Kernel<Float64Array[]>;
  /** Forms normal equations, block by block: the Jacobian never exists whole and never leaves the backend. */
  assembler(system: LeastSquares): Kernel<NormalEquations>;
  dispose(): Promise<void>;
}
