/**
 * Solves with M for local units. The band's Cholesky factor grows with the units' power 3 − 2/d. Where it would cost
 * more, conjugate gradients with an approximate inverse take its place, and it steps in only if they stall.
 */
import type { LinearSolver, NormalEquations } from "../../../backend/backend.ts";
import type { BlockMatrix, Cell } from "../../../backend/sparse.ts";
import { average, clamp } from "../../../maths/vector.ts";
import { reachFor, type Support } from "../../network/support.ts";
import { iterate } from "../matrix-free/conjugate-gradients.ts";
import { addPenalties, type LinearSystem } from "../system.ts";
import { cellsOf } from "./cells.ts";
import { bandOf, diagonalOf, indexOf, multiply, reachesOf, type Storage } from "./matrix.ts";

/** A solve may be off by this share of the residual that the network leaves anyway, within bounds relative to J δ. */
const ACCURACY = { share: 0.03, finest: 1e-9, coarsest: 1e-4 };
/** An entry of a product with a vector takes as long as so many of a factorisation's operations. */
const ENTRY_COST = 50;
/**
 * Conjugate gradients are tried if the `usual` number costs less than the band. With no band to step in they end after
 * so many, and what they leave shows in the run's residual.
 */
const ITERATIONS = { usual: 40, withoutBand: 500 };

type Solve = (load: Float64Array) => Promise<Float64Array>;

export interface LocalMatrix {
  readonly matrix: BlockMatrix;
  readonly support: Support;
  /** The unit at each place in the matrix, and the row of each parameter. */
  readonly order: readonly number[];
  readonly rows: Int32Array;
  /** Absent if the band is too large to hold. */
  readonly bandStorage?: Storage;
}

/** How many iterations cost as much as the band's factor, the approximate inverse included. */
function affordableIterations(matrix: BlockMatrix, cells: readonly Cell[]): number {
  const { side } = matrix;
  const band = reachesOf(matrix, side).reduce((total, reach) => total + side * reach ** 2, 0);
  const setUp = cells.reduce((total, { members }) => total + (side * members.length) ** 3, 0);
  const inverse = cells.reduce((total, { members, own }) => total + side ** 2 * own * members.length, 0);
  return (band - setUp) / (ENTRY_COST * (matrix.entries.length + inverse));
}

/** In the matrix's own order. */
function factor(
  solver: LinearSolver,
  local: LocalMatrix,
  shift: Float64Array,
  targetSquare: number,
): Solve | undefined {
  const { matrix, support, order, bandStorage } = local;
  const factorBand = (): Solve | undefined => {
    const solve = bandStorage && solver.factorBand(bandOf(matrix, bandStorage), shift);
    return solve && (async (load) => solve(load));
  };
  // The less damping, the farther the inverse reaches: about as far as a unit is an order above λ.
  const damping = 1 / (1 + average(diagonalOf(matrix).map((entry, i) => entry / shift[i])));
  const cells = cellsOf(support, order, reachFor(Math.min(1, 10 * damping)));
  const most = bandStorage ? affordableIterations(matrix, cells) : ITERATIONS.withoutBand;
  if (!(most >= ITERATIONS.usual)) return factorBand();

  const prepared = solver.precondition(matrix, shift, cells);
  if (!prepared) return undefined;
  const shifted = async (v: Float64Array): Promise<Float64Array> => prepared.multiply(v);
  const { share, finest, coarsest } = ACCURACY;
  const enough = (energy: number): number =>
    clamp(share ** 2 * (targetSquare - energy), finest ** 2 * energy, coarsest ** 2 * energy);
  let direct: Solve | undefined;
  return async (load) => {
    const found = direct ? undefined : await iterate(shifted, prepared, load, enough, most);
    if (found && (found.converged || !bandStorage)) return found.solution;
    direct ??= factorBand() ?? (async () => load.map(() => Number.NaN));
    return direct(load);
  };
}

export function localSystem(
  solver: LinearSolver,
  local: LocalMatrix,
  sums: Omit<NormalEquations, "matrix">,
): LinearSystem {
  const { matrix, rows } = local;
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
    diagonal: byParameter(diagonalOf(matrix)),
    multiply: async (v) => byParameter(multiply(matrix, byRow(v))),
    factor(shift) {
      const solve = factor(solver, local, byRow(shift), targetSquare);
      return solve && (async (load) => byParameter(await solve(byRow(load))));
    },
    withRows(penalties) {
      const added = addPenalties(penalties, vector, (i, j, value) => {
        if (rows[j] <= rows[i]) matrix.entries[indexOf(matrix, rows[i], rows[j])] += value;
      });
      return localSystem(solver, local, { ...sums, targetSquare: targetSquare + added });
    },
  };
}
