/** What can be had from a Jacobian's factors without multiplying them out. Results are added to `into`. */
import type { DenseMatrix, LinearSolver } from "../backend.ts";
import type { FactoredRow } from "./factors.ts";

type Host = Pick<LinearSolver, "product">;

/** Entry by entry. A shorter factor is repeated for each row. */
function times(matrix: DenseMatrix, factor: Float64Array): DenseMatrix {
  const [source, period] = [matrix.entries, factor.length];
  const entries = new Float64Array(source.length);
  for (let at = 0; at < entries.length; at += period) {
    for (let k = 0; k < period; k++) entries[at + k] = source[at + k] * factor[k];
  }
  return { ...matrix, entries };
}

function addAt(into: Float64Array, offset: number, values: Float64Array, factor = 1): void {
  for (let k = 0; k < values.length; k++) into[offset + k] += factor * values[k];
}

function addRowProducts(
  into: Float64Array,
  offset: number,
  { entries, rows, columns }: DenseMatrix,
  other: Float64Array,
): void {
  for (let row = 0; row < rows; row++) {
    const [at, from] = [row * columns, (row * columns) % other.length];
    let total = 0;
    for (let s = 0; s < columns; s++) total += entries[at + s] * other[from + s];
    into[offset + row] += total;
  }
}

/** J v, with an entry for each sample. */
export function jacobianTimes(host: Host, { plain, factored, target }: FactoredRow, v: Float64Array): Float64Array {
  const count = target.length;
  const image = new Float64Array(count);
  for (const { offset, entries: matrix } of plain) {
    const { entries, rows } = matrix;
    for (let row = 0; row < rows; row++) {
      const [at, factor] = [row * count, v[offset + row]];
      for (let s = 0; s < count; s++) image[s] += factor * entries[at + s];
    }
  }
  for (const { offset, terms } of factored) {
    for (const { left, right } of terms) {
      const weights = { entries: v.subarray(offset), rows: left.rows, columns: right.rows };
      const [mapped, own] = [host.product(weights, left, { of: "columns" }), right.entries];
      for (let at = 0; at < mapped.length; at += count) {
        for (let s = 0; s < count; s++) image[s] += mapped[at + s] * own[at + s];
      }
    }
  }
  return image;
}

/** Jᵀ w. */
export function addTransposeTimes(host: Host, row: FactoredRow, w: Float64Array, into: Float64Array): void {
  for (const { offset, entries } of row.plain) addRowProducts(into, offset, entries, w);
  for (const { offset, terms } of row.factored) {
    for (const { left, right } of terms) addAt(into, offset, host.product(left, times(right, w), { of: "rows" }));
  }
}

/** The diagonal of JᵀJ. */
export function addDiagonal(host: Host, row: FactoredRow, into: Float64Array): void {
  for (const { offset, entries } of row.plain) addRowProducts(into, offset, entries, entries.entries);
  for (const { offset, terms } of row.factored) {
    terms.forEach((a, i) => {
      for (const b of terms.slice(0, i + 1)) {
        const [left, right] = [times(a.left, b.left.entries), times(a.right, b.right.entries)];
        addAt(into, offset, host.product(left, right, { of: "rows" }), a === b ? 1 : 2);
      }
    });
  }
}

/** The columns of J for some unknowns, and then the target, each as a row of a matrix. */
export function columnsOf({ plain, factored, target }: FactoredRow, unknowns: Int32Array): DenseMatrix {
  const count = target.length;
  const result = new Float64Array((unknowns.length + 1) * count);
  const inBlock = (offset: number, size: number, take: (entry: number, to: number) => void): void => {
    for (let k = 0; k < unknowns.length; k++) {
      if (unknowns[k] >= offset && unknowns[k] < offset + size) take(unknowns[k] - offset, k * count);
    }
  };
  for (const { offset, entries: matrix } of plain) {
    inBlock(offset, matrix.rows, (entry, to) =>
      result.set(matrix.entries.subarray(entry * count, (entry + 1) * count), to),
    );
  }
  for (const { offset, terms } of factored) {
    for (const { left, right } of terms) {
      inBlock(offset, left.rows * right.rows, (entry, to) => {
        const [a, b] = [left.entries, right.entries];
        const [i, j] = [Math.floor(entry / right.rows) * count, (entry % right.rows) * count];
        for (let s = 0; s < count; s++) result[to + s] += a[i + s] * b[j + s];
      });
    }
  }
  result.set(target, unknowns.length * count);
  return { entries: result, rows: unknowns.length + 1, columns: count };
}
