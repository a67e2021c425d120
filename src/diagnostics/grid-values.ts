/**
 * Diagonal Gaussians on a grid in two dimensions. Each is a factor in x1 times one in x2, so their sum at all points is
 * one matrix product, and only the grid's two axes need exponentials.
 */
import type { Backend } from "../backend/backend.ts";
import { mul } from "../graph/build.ts";
import type { Inputs, Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { geometryOf, type Separated, separate } from "../solver/linear/kronecker/separate.ts";
import type { Network } from "../solver/network/network.ts";
import type { Piece } from "./pieces.ts";

type Graphs = (network: Network) => readonly Node[];
type Evaluate = (graphs: Graphs, piece: Piece, columns?: Inputs["columns"]) => Promise<Float64Array[]>;

/** Products of smaller factors would be subnormal, and slow. */
const NEGLIGIBLE = 1e-140;

/** With more local units, it is cheaper to leave out those that are far from a point. */
const MOST_LOCAL_UNITS = 4000;

export const suitsGrids = ({ separable, local, blocks }: Network): boolean =>
  Boolean(separable) && (!local || blocks[0].axes[0].size <= MOST_LOCAL_UNITS);

const separations = new WeakMap<Network, Separated>();

function separated(network: Network): Separated {
  const found = separations.get(network) ?? separate(network.outputs, geometryOf(network, 2));
  separations.set(network, found);
  return found;
}

const FACTORS: Graphs = (network) =>
  separated(network).sums.flatMap(({ products }) =>
    products.flatMap(({ coefficients, size, factors }) => [mul(size, coefficients, factors[0]), factors[1]]),
  );
const FROM_SUMS: Graphs = (network) => separated(network).roots;

/** The two axes, if the points are a square grid whose first coordinate varies slowest. */
export function axesOf(points: Points): Points | undefined {
  const side = Math.sqrt(points[0].length);
  if (points.length !== 2 || !Number.isInteger(side)) return undefined;
  const [x, y] = points;
  for (let first = 0; first < x.length; first += side) {
    for (let j = 0; j < side; j++) if (x[first + j] !== x[first] || y[first + j] !== y[j]) return undefined;
  }
  return [new Float64Array(side).map((_, i) => x[i * side]), y.subarray(0, side)];
}

/** The fields at a grid's points. The pieces are of one size, hold each unit once, and have the grid's axes for points. */
export async function valuesOnGrid(
  backend: Backend,
  evaluate: Evaluate,
  points: Points,
  pieces: readonly Piece[],
): Promise<Float64Array[]> {
  const { sums } = separated(pieces[0].network);
  const side = pieces[0].points[0].length;
  const columns = Object.fromEntries(sums.map(({ column }) => [column.name, new Float64Array(side * side)]));
  const targets = sums.flatMap(({ column, products }) => products.map(() => columns[column.name]));
  for (const piece of pieces) {
    const factors = (await evaluate(FACTORS, piece)).map((entries) => {
      for (let i = 0; i < entries.length; i++) if (Math.abs(entries[i]) < NEGLIGIBLE) entries[i] = 0;
      return { entries, rows: entries.length / side, columns: side };
    });
    for (const [k, into] of targets.entries()) {
      backend.addProduct(into, factors[2 * k], factors[2 * k + 1], { of: "columns" });
    }
  }
  return evaluate(FROM_SUMS, { ...pieces[0], points }, columns);
}
