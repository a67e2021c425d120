/** The Jacobian of a least-squares problem on a grid, as a sum of Kronecker products with a slope at each sample. */
import type { DenseMatrix } from "../../../backend/backend.ts";
import { times } from "../../../maths/vector.ts";
import type { Grid } from "./grid.ts";
import type { Product } from "./separate.ts";
import { addKronecker, kronecker } from "./tensor.ts";

export interface Entry {
  readonly product: Product;
  /** With the samples' weights and the product's size. */
  readonly slope: Float64Array;
}

/** By equation. */
export type Jacobian = readonly (readonly Entry[])[];

export const blockOf = (vector: Float64Array, { units }: Grid, block: number): Float64Array =>
  vector.subarray(block * units, (block + 1) * units);

/** J v, by equation. */
export function image(grid: Grid, jacobian: Jacobian, v: Float64Array, count: number): Float64Array[] {
  return jacobian.map((entries) => {
    const row = new Float64Array(count);
    for (const { product, slope } of entries) {
      const matrices = grid.factorsOf(product).map(({ byPoint }) => byPoint);
      const values = kronecker(grid.solver, matrices, blockOf(v, grid, grid.blockOf(product)));
      for (let s = 0; s < count; s++) row[s] += slope[s] * values[s];
    }
    return row;
  });
}

/** Jᵀ r. */
export function adjoint(grid: Grid, jacobian: Jacobian, rows: readonly Float64Array[], blocks: number): Float64Array {
  const vector = new Float64Array(blocks * grid.units);
  jacobian.forEach((entries, e) => {
    for (const { product, slope } of entries) {
      const matrices = grid.factorsOf(product).map(({ byUnit }) => byUnit);
      addKronecker(grid.solver, blockOf(vector, grid, grid.blockOf(product)), matrices, times(slope, rows[e]));
    }
  });
  return vector;
}

/**
 * The diagonal of JᵀJ's part for two blocks of coefficients. `basisOf` gives a product's factors with a row for each
 * function of the basis that is meant.
 */
export function diagonalOf(
  grid: Grid,
  jacobian: Jacobian,
  [first, second]: readonly [number, number],
  basisOf: (product: Product) => DenseMatrix[],
): Float64Array {
  const diagonal = new Float64Array(grid.units);
  for (const entries of jacobian) {
    const [left, right] = [first, second].map((b) => entries.filter(({ product }) => grid.blockOf(product) === b));
    left.forEach((a, k) => {
      for (const b of first === second ? right.slice(0, k + 1) : right) {
        const others = basisOf(b.product);
        const squares = basisOf(a.product).map((own, i) => ({
          ...own,
          entries: times(own.entries, others[i].entries),
        }));
        addKronecker(grid.solver, diagonal, squares, times(a.slope, b.slope, first === second && a !== b ? 2 : 1));
      }
    });
  }
  return diagonal;
}
