/** M as a band, in an order of its own: the parameter i has the row `rows[i]`. */
import type { Band, LinearSolver, NormalEquations } from "../../../backend/backend.ts";
import type { LinearSystem } from "../system.ts";

export function bandSystem(
  solver: LinearSolver,
  band: Band,
  rows: Int32Array,
  sums: Omit<NormalEquations, "matrix">,
): LinearSystem {
  const { entries, reach } = band;
  const { vector, targetSquare, epsilon } = sums;
  const byParameter = (v: Float64Array): Float64Array => vector.map((_, i) => v[rows[i]]);
  function byRow(v: Float64Array): Float64Array {
    const moved = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) moved[rows[i]] = v[i];
    return moved;
  }
  return {
    vector,
    targetSquare,
    epsilon,
    diagonal: vector.map((_, i) => entries[rows[i] * (reach + 1)]),
    async multiply(given) {
      const [v, image] = [byRow(given), new Float64Array(rows.length)];
      for (let i = 0; i < rows.length; i++) {
        const [row, own] = [i * reach, v[i]];
        let total = entries[row + i] * own;
        for (let j = Math.max(0, i - reach); j < i; j++) {
          total += entries[row + j] * v[j];
          image[j] += entries[row + j] * own;
        }
        image[i] = total;
      }
      return byParameter(image);
    },
    factor(shift) {
      const solve = solver.factorBand(band, byRow(shift));
      return solve && (async (load) => byParameter(solve(byRow(load))));
    },
    withRows(penalties) {
      let added = 0;
      for (const { entries: slopes, target, weight } of penalties) {
        added += weight * target ** 2;
        for (const a of slopes) {
          vector[a.index] += weight * a.slope * target;
          for (const b of slopes) {
            const [i, j] = [rows[a.index], rows[b.index]];
            if (i - j > reach) throw new Error("a penalty joins units that are far apart");
            if (j <= i) entries[i * reach + j] += weight * a.slope * b.slope;
          }
        }
      }
      return bandSystem(solver, band, rows, { ...sums, targetSquare: targetSquare + added });
    },
  };
}

/**
 * Adds a tile's matrix, which holds one kind of parameter after another, each for `capacity` units. In the band a
 * unit's `kinds` parameters follow each other, from the ascending rows `starts`.
 */
export function addTile(
  { entries, reach }: Band,
  tile: Float64Array,
  starts: Int32Array,
  kinds: number,
  capacity: number,
): void {
  const side = kinds * capacity;
  for (let k = 0; k < starts.length; k++) {
    for (let a = 0; a < kinds; a++) {
      const own = a * capacity + k;
      for (let b = 0; b < kinds; b++) {
        // The tile holds only its lower triangle, so a later kind is read down a column.
        const step = b <= a ? 1 : side;
        const to = (starts[k] + a) * reach + b;
        let from = b <= a ? own * side + b * capacity : b * capacity * side + own;
        for (let l = 0, end = b <= a ? k + 1 : k; l < end; l++, from += step) entries[to + starts[l]] += tile[from];
      }
    }
  }
}
