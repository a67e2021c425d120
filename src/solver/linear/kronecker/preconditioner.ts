/** For each product of modes, the small block of M + diag(shift) that joins the fields. All else is left out. */
import type { DenseMatrix } from "../../../backend/backend.ts";
import { times } from "../../../maths/vector.ts";
import type { Preconditioner } from "../matrix-free/conjugate-gradients.ts";
import type { Grid } from "./grid.ts";
import { blockOf, diagonalOf, type Jacobian } from "./jacobian.ts";
import type { Product } from "./separate.ts";
import { addKronecker, kronecker, rowProducts, transposed } from "./tensor.ts";

/** `modes` are by field and axis. Undefined if a block is not positive definite. */
export function modalPreconditioner(
  grid: Grid,
  jacobian: Jacobian,
  modes: readonly (readonly DenseMatrix[])[],
  shift: Float64Array,
): Preconditioner | undefined {
  const { solver } = grid;
  const inModes = new Map<Product, DenseMatrix[]>();
  for (const { product } of jacobian.flat()) {
    const own = modes[grid.blockOf(product)];
    const factors = grid.factorsOf(product).map(({ byPoint }, i) => rowProducts(solver, own[i], byPoint));
    inModes.set(product, factors);
  }
  const blocks = modes.map((own, f) => {
    const row = Array.from({ length: f + 1 }, (_, g) =>
      diagonalOf(grid, jacobian, [f, g], (product) => inModes.get(product) as DenseMatrix[]),
    );
    const squares = own.map((matrix) => ({ ...matrix, entries: times(matrix.entries, matrix.entries) }));
    addKronecker(solver, row[f], squares, blockOf(shift, grid, f));
    return row;
  });
  if (!factorBlocks(blocks)) return undefined;

  const backward = modes.map((own) => own.map(transposed));
  let strength = 1;
  return {
    apply(residual) {
      const loads = modes.map((own, f) => kronecker(solver, own, blockOf(residual, grid, f)));
      solveBlocks(blocks, loads, strength);
      const result = new Float64Array(residual.length);
      for (const [f, load] of loads.entries()) addKronecker(solver, blockOf(result, grid, f), backward[f], load);
      return result;
    },
    weaken(factor) {
      strength /= factor;
    },
  };
}

/** Cholesky's factorisation in place, of all modes' blocks at once: `blocks[f][g]` holds that entry of each. */
function factorBlocks(blocks: Float64Array[][]): boolean {
  for (const [f, row] of blocks.entries()) {
    for (const [g, own] of row.entries()) {
      for (let m = 0; m < own.length; m++) {
        let rest = own[m];
        for (let k = 0; k < g; k++) rest -= row[k][m] * blocks[g][k][m];
        if (g === f && !(rest > 0)) return false;
        own[m] = g === f ? Math.sqrt(rest) : rest / blocks[g][g][m];
      }
    }
  }
  return true;
}

function solveBlocks(blocks: Float64Array[][], loads: Float64Array[], strength: number): void {
  const fields = loads.length;
  for (let m = 0; m < loads[0].length; m++) {
    for (let f = 0; f < fields; f++) {
      let rest = strength * loads[f][m];
      for (let g = 0; g < f; g++) rest -= blocks[f][g][m] * loads[g][m];
      loads[f][m] = rest / blocks[f][f][m];
    }
    for (let f = fields - 1; f >= 0; f--) {
      let rest = loads[f][m];
      for (let g = f + 1; g < fields; g++) rest -= blocks[g][f][m] * loads[g][m];
      loads[f][m] = rest / blocks[f][f][m];
    }
  }
}
