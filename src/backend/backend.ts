/** The seam between the mathematics and the hardware: graphs go in, values or a small linear system come out. */
import type { Inputs } from "../graph/interpret.ts";
import type { Axis, Node } from "../graph/node.ts";
import type { BlockMatrix, Cell, Preconditioned } from "./sparse.ts";

/** A compiled graph. Calls must not overlap. */
export interface Kernel<Result, Given extends Inputs = Inputs> {
  run(inputs: Given): Promise<Result>;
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
export interface Projection {
  /** Jᵀ target. */
  readonly vector: Float64Array;
  /** targetᵀ target. */
  readonly targetSquare: number;
}

export interface NormalEquations extends Projection {
  /** JᵀJ, row-major with `vector.length` columns. Only the lower triangle is defined. */
  readonly matrix: Float64Array;
  /** The spacing at 1 of the numbers that formed the matrix, where that is not the backend's own. */
  readonly epsilon?: number;
}

/** Normal equations without their matrix. It holds until its kernel's next run, if the inputs stay as they are. */
export interface Linearization extends Projection {
  /** Of JᵀJ. */
  readonly diagonal: Float64Array;
  /** JᵀJ v, as a new array. */
  multiply(v: Float64Array): Promise<Float64Array>;
}

export const SINGLE_EPSILON = 2 ** -23;

export interface AssemblyInputs extends Inputs {
  /** Allows float32 for the products of JᵀJ, which take half the time then. All else keeps its precision. */
  readonly singlePrecision?: boolean;
}

export type Assembler = Kernel<NormalEquations, AssemblyInputs>;

export interface TileInputs extends AssemblyInputs {
  /** The rows of blocks that the tile's first unknowns belong to, ascending. The other unknowns are padding. */
  readonly blocks: Int32Array;
}

/** Forms a sparse JᵀJ from tiles of samples, each of which involves a few of the unknowns. */
export interface SparseSum {
  /** For a tile whose every row covers all its unknowns. It returns the tile's own Jᵀ target, and runs only within `fill`. */
  assembler(system: LeastSquares): Kernel<Projection, TileInputs>;
  /** Sets the matrix's entries to the sum over the tiles that are run. Nothing may be factored meanwhile. */
  fill(matrix: BlockMatrix, runTiles: () => Promise<void>): Promise<void>;
}

/** A row-major matrix. */
export interface DenseMatrix {
  readonly entries: Float64Array;
  readonly rows: number;
  readonly columns: number;
}

/** The lower triangle of a symmetric matrix: (i, j) is at i · reach + j, and is zero unless j ≥ i − reach. */
export interface Band {
  readonly entries: Float64Array;
  readonly reach: number;
}

export interface ProductOptions {
  /** The inner products of the matrices' rows, A·Bᵀ, or of their columns, Aᵀ·B. */
  readonly of: "rows" | "columns";
  /** Only the lower triangle is wanted; what the rest gains is not defined. */
  readonly lower?: boolean;
}

/** Dense float64 algebra on the host. */
export interface LinearSolver {
  /**
   * Factors `matrix + diag(shift)` from its lower triangle, leaving both as they are, and returns a function that
   * solves with it until the next call. Returns undefined if the sum is not numerically positive definite.
   * Zeros before a row's first entry cost next to nothing, so a band is factored at a band's price.
   */
  factor(matrix: Float64Array, shift: Float64Array): ((vector: Float64Array) => Float64Array) | undefined;
  /** Likewise for a band. Entries that are far below the shift may count as zero, which narrows it. */
  factorBand(band: Band, shift: Float64Array): ((vector: Float64Array) => Float64Array) | undefined;
  /** The rows and columns at `indices` of that sum's inverse, in full. It counts as a call of `factor`. */
  inverseBlock(matrix: Float64Array, shift: Float64Array, indices: ArrayLike<number>): Float64Array | undefined;
  /**
   * Prepares an iterative solve with a sparse `matrix + diag(shift)`, in place of a factor and for as long as one lasts.
   * Each row of blocks is the own of one cell. Undefined if the sum is not positive definite on one of them.
   * Entries that are far below the shift may count as zero.
   */
  precondition(matrix: BlockMatrix, shift: Float64Array, cells: readonly Cell[]): Preconditioned | undefined;
  /** Adds a matrix product to the start of `into`, row-major. */
  addProduct(into: Float64Array, a: DenseMatrix, b: DenseMatrix, options: ProductOptions): void;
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
  assembler(system: LeastSquares): Assembler;
  /** Forms sparse ones, on the host. */
  sparseSum(): SparseSum;
  /** Forms their right-hand side alone. */
  projector(system: LeastSquares): Kernel<Projection>;
  /** Forms all but their matrix, in memory linear in the unknowns. Each block's axes must be sorted, as a slice's are. */
  linearizer(system: LeastSquares): Kernel<Linearization>;
  dispose(): Promise<void>;
}
