/** What can be had from a Jacobian's factors without multiplying them out. Results are added to `into`. */
import type { DenseMatrix, LinearSolver } from "../backend.ts";
import type { FactoredRow } from "./factors.ts";

type Host = Pick<LinearSolver, "addProduct">;

/** A new array of a megabyte costs more than filling it does, so two are kept for intermediate results. */
const spare = [new Float64Array(0), new Float64Array(0)];

function scratch(slot: 0 | 1, length: number): Float64Array {
  if (spare[slot].length < length) spare[slot] = new Float64Array(length);
  return spare[slot].subarray(0, length);
}

/** Entry by entry, times `multiple`. A shorter factor is repeated for each row. */
function times(slot: 0 | 1, matrix: DenseMatrix, factor: Float64Array, multiple = 1): DenseMatrix {
  const [source, period] = [matrix.entries, factor.length];
  const entries = scratch(slot, source.length);
  for (let at = 0; at < entries.length; at += period) {
    for (let k = 0; k < period; k++) entries[at + k] = multiple * source[at + k] * factor[k];
  }
  return { ...matrix, entries };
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
      const [mapped, own] = [scratch(0, right.entries.length).fill(0), right.entries];
      host.addProduct(mapped, weights, left, { of: "columns" });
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
    for (const { left, right } of terms)
      host.addProduct(into.subarray(offset), left, times(0, right, w), { of: "rows" });
  }
}

/** The diagonal of JᵀJ. */
export function addDiagonal(host: Host, row: FactoredRow, into: Float64Array): void {
  for (const { offset, entries } of row.plain) addRowProducts(into, offset, entries, entries.entries);
  for (const { offset, terms } of row.factored) {
    terms.forEach((a, i) => {
      for (const b of terms.slice(0, i + 1)) {
        const [left, right] = [times(0, a.left, b.left.entries, a === b ? 1 : 2), times(1, a.right, b.right.entries)];
        host.addProduct(into.subarray(offset), left, right, { of: "rows" });
      }
    });
  }
}

/** The columns of J for some unknowns, and then the target, each as a row of a matrix that holds until the next product. */
export function columnsOf({ plain, factored, target }: FactoredRow, unknowns: Int32Array): DenseMatrix {
  const count = target.length;
  const result = scratch(0, (unknowns.length + 1) * count).fill(0);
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
