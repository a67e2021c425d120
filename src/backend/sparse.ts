/** Symmetric matrices of small square blocks, few of which are not zero. */

/** The lower triangle, by rows of blocks. Each ends with its block on the diagonal, whose upper part is zero. */
export interface BlockMatrix {
  /** Of a block. */
  readonly side: number;
  /** For each row of blocks: the start and the end of each run of the columns that it stores, ascending. */
  readonly runs: readonly Int32Array[];
  /** How many blocks come before each row, and then how many there are. */
  readonly starts: Int32Array;
  /** Block after block, row-major, with `pitchOf(side)` entries to a row. Those past the side are zero. */
  readonly entries: Float64Array;
}

/** Vectors hold two doubles. */
export const pitchOf = (side: number): number => side + (side & 1);

/** Ascending indices, as the start and the end of each run. */
export function runsOf(indices: ArrayLike<number>): Int32Array {
  const runs: number[] = [];
  for (let k = 0; k < indices.length; k++) {
    if (k > 0 && indices[k] === indices[k - 1] + 1) runs[runs.length - 1]++;
    else runs.push(indices[k], indices[k] + 1);
  }
  return new Int32Array(runs);
}

/** Rows of blocks that are closely coupled: some of those of earlier cells, and then so many of its `own`. */
export interface Cell {
  readonly members: readonly number[];
  readonly own: number;
}

/** Products with a matrix, and with one that is near its inverse and positive definite. */
export interface Preconditioned {
  multiply(v: Float64Array): Float64Array;
  apply(residual: Float64Array): Float64Array;
}
