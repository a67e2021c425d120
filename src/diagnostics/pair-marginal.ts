/** A density integrated over all axes but two, on the product of two evenly spaced grids. */
import { mixtureValues } from "../maths/gaussian-density.ts";
import { type Gaussian, isDiagonal, type Mixture } from "../maths/mixture.ts";
import { productGrid } from "../reference/integrals/grid-rule.ts";

export type Pair<Item> = readonly [Item, Item];

function projected(part: Gaussian, [i, j]: Pair<number>): Gaussian {
  const { mass, root } = part;
  const mean = Float64Array.of(part.mean[i], part.mean[j]);
  if (isDiagonal(part)) return { mass, mean, root: Float64Array.of(root[i], root[j]) };
  const d = part.mean.length;
  const covariance = (a: number, b: number): number =>
    root.subarray(a * d, (a + 1) * d).reduce((sum, entry, k) => sum + entry * root[b * d + k], 0);
  const first = Math.sqrt(covariance(i, i));
  const shared = covariance(i, j) / first;
  return { mass, mean, root: Float64Array.of(first, 0, shared, Math.sqrt(covariance(j, j) - shared ** 2)) };
}

export function pairOfMixture(mixture: Mixture, axes: Pair<number>, grids: Pair<Float64Array>): Float64Array {
  const parts = mixture.map((part) => projected(part, axes));
  return mixtureValues(parts, productGrid(grids));
}

/** Each sample's mass is shared among its four nearest nodes. Those beyond the grids are left out. */
export function pairHistogram(
  samples: Pair<Float64Array>,
  masses: Float64Array,
  grids: Pair<Float64Array>,
): Float64Array {
  const [rows, columns] = grids.map((nodes) => nodes.length);
  const [dx, dy] = grids.map((nodes) => nodes[1] - nodes[0]);
  const values = new Float64Array(rows * columns);
  for (let s = 0; s < masses.length; s++) {
    const [x, y] = [(samples[0][s] - grids[0][0]) / dx, (samples[1][s] - grids[1][0]) / dy];
    if (!(x >= 0 && x < rows - 1 && y >= 0 && y < columns - 1)) continue;
    for (const row of [Math.floor(x), Math.floor(x) + 1]) {
      for (const column of [Math.floor(y), Math.floor(y) + 1]) {
        values[row * columns + column] += masses[s] * (1 - Math.abs(x - row)) * (1 - Math.abs(y - column));
      }
    }
  }
  // The nodes at an edge collect from one side only.
  const share = (index: number, count: number): number => (index === 0 || index === count - 1 ? 0.5 : 1);
  return values.map((mass, k) => mass / (dx * dy * share(Math.floor(k / columns), rows) * share(k % columns, columns)));
}
