/**
 * Along each axis, the combinations of a lattice's units that are orthogonal in both their values and their slopes:
 * waves, on a periodic axis. Their products diagonalise any even derivative with constant coefficients (fast
 * diagonalisation: Lynch, Rice and Thomas 1964; as a preconditioner, Sangalli and Tani 2016).
 */
import type { DenseMatrix } from "../../../backend/backend.ts";
import { symmetricEigenpairs } from "../../../maths/dense.ts";
import { concatenate, total } from "../../../maths/sample-statistics.ts";
import { times } from "../../../maths/vector.ts";
import type { Grid } from "./grid.ts";
import type { Entry } from "./jacobian.ts";
import { rowProducts, transposed } from "./tensor.ts";

/**
 * Units past a wall nearly cancel each other in a few combinations, which the damping holds back. Those below this
 * eigenvalue of M, scaled to a unit diagonal, stay apart: mixed into the other modes, they would spread it over all.
 */
const CANCELLING = 1e-5;

/** Each row of the result holds a mode's coefficients. `value` and `slope` are those of U and of its derivative. */
export function modesAlong(grid: Grid, axis: number, value: readonly Entry[], slope: readonly Entry[]): DenseMatrix {
  const { solver } = grid;
  const n = grid.axes[axis].units;
  const values = onMiddleLine(grid, axis, value);
  const mass = rowProducts(solver, values, values).entries;
  const scales = Float64Array.from({ length: n }, (_, i) => mass[i * n + i] ** -0.5);
  const pairs = symmetricEigenpairs(
    mass.map((entry, at) => entry * scales[at % n] * scales[Math.floor(at / n)]),
    n,
  );
  const normalised = stacked(
    pairs.map(({ value, vector }) => times(vector, scales, Math.max(value, CANCELLING) ** -0.5)),
  );
  const rows = pairs.filter(({ value }) => value > CANCELLING).length;
  const sound = { entries: normalised.entries.subarray(0, rows * n), rows, columns: n };
  const slopes = rowProducts(solver, sound, transposed(onMiddleLine(grid, axis, slope)));
  const rotation = stacked(
    symmetricEigenpairs(rowProducts(solver, slopes, slopes).entries, rows).map(({ vector }) => vector),
  );
  normalised.entries.set(rowProducts(solver, rotation, transposed(sound)).entries);
  return normalised;
}

const stacked = (rows: Float64Array[]): DenseMatrix => ({
  entries: concatenate(rows),
  rows: rows.length,
  columns: rows[0].length,
});

/** With a row for each unit along the axis: the function on a line through the middle, if all units abreast of it are 1. */
function onMiddleLine(grid: Grid, axis: number, entries: readonly Entry[]): DenseMatrix {
  const counts = grid.axes.map(({ points }) => points.length);
  const strides = counts.map((_, i) => counts.slice(0, i).reduce((a, b) => a * b, 1));
  const middle = counts.map((count, i) => (i === axis ? 0 : count >> 1));
  const first = middle.reduce((at, place, i) => at + place * strides[i], 0);
  const [rows, columns] = [grid.axes[axis].units, counts[axis]];
  const line = new Float64Array(rows * columns);
  for (const { product, slope } of entries) {
    const factors = grid.factorsOf(product);
    const across = factors.reduce((all, { byPoint }, i) => {
      const abreast = byPoint.entries.subarray(middle[i] * byPoint.columns, (middle[i] + 1) * byPoint.columns);
      return i === axis ? all : all * total(abreast);
    }, 1);
    const own = factors[axis].byUnit.entries;
    const weighted = grid.axes[axis].weights.map((weight, s) => Math.sqrt(weight) * slope[first + s * strides[axis]]);
    for (let at = 0; at < line.length; at++) line[at] += across * weighted[at % columns] * own[at];
  }
  return { entries: line, rows, columns };
}
