/** Products with JᵀJ on the device. Each evaluates the Jacobian's factors anew, so nothing stays there between them. */
import { add, mul, ONE, slice, square, sum } from "../../graph/build.ts";
import { broadcastRows, type Inputs } from "../../graph/interpret.ts";
import { type Axis, type Node, sizeOf } from "../../graph/node.ts";
import type { Backend, Kernel, LeastSquares, Linearization } from "../backend.ts";
import { type Product, type SeparatedBlock, type SeparatedRow, separate } from "../factored/separate.ts";
import type { Device } from "./device.ts";
import { createOuterSums } from "./outer-sums.ts";

const DIRECTION = "direction";

/** A share of the entries of a vector, from `offset` on. */
type Share = Product<Node> & Pick<SeparatedBlock, "offset" | "axes">;

const sumOver = (axes: readonly Axis[], term: Node): Node => axes.reduce((total, axis) => sum(axis, total), term);

/** J · direction. */
const imageOf = ({ blocks }: SeparatedRow): Node =>
  add(
    ...blocks.flatMap(({ offset, axes, terms }) => {
      const direction = slice(DIRECTION, offset, [...axes.left, ...axes.right]);
      return terms.map(({ left, right }) => sumOver(axes.right, mul(right, sumOver(axes.left, mul(direction, left)))));
    }),
  );

/** Jᵀ w. */
const transposeTimes = ({ blocks }: SeparatedRow, w: Node): Share[] =>
  blocks.flatMap(({ offset, axes, terms }) =>
    terms.map(({ left, right }) => ({ offset, axes, left: mul(w, left), right })),
  );

const diagonalOf = ({ blocks }: SeparatedRow): Share[] =>
  blocks.flatMap(({ offset, axes, terms }) =>
    terms.flatMap((a, i) =>
      terms
        .slice(0, i + 1)
        .map((b) => ({ offset, axes, left: mul(a === b ? 1 : 2, mul(a.left, b.left)), right: mul(a.right, b.right) })),
    ),
  );

const shifted = (shares: readonly Share[], by: number): Share[] =>
  shares.map((one) => ({ ...one, offset: one.offset + by }));

/** Jᵀ target, followed at `size` by targetᵀ target. */
const projectionOf = (row: SeparatedRow, size: number): Share[] => [
  ...transposeTimes(row, row.target),
  { offset: size, axes: { left: [], right: [] }, left: square(row.target), right: ONE },
];

function compileVector(device: Device, host: Backend, shares: readonly Share[], length: number): Kernel<Float64Array> {
  const sums = createOuterSums(device, host, shares);
  const sources = shares.map(({ axes, left, right }) => [
    broadcastRows(left.axes, axes.left),
    broadcastRows(right.axes, axes.right),
  ]);
  return {
    async run(inputs) {
      const vector = new Float64Array(length);
      for (const [k, values] of (await sums.run(inputs)).entries()) {
        const [[lefts, rights], width] = [sources[k], sizeOf(shares[k].right.axes)];
        let at = shares[k].offset;
        for (const i of lefts) for (const j of rights) vector[at++] += values[i * width + j];
      }
      return vector;
    },
    dispose: () => sums.dispose(),
  };
}

export function createLinearizer(device: Device, host: Backend, system: LeastSquares): Kernel<Linearization> {
  const [{ size }, rows] = [system, separate(system)];
  const parts = rows.flatMap((row) => [...projectionOf(row, size), ...shifted(diagonalOf(row), size + 1)]);
  const first = compileVector(device, host, parts, 2 * size + 1);
  const normal = compileVector(
    device,
    host,
    rows.flatMap((row) => transposeTimes(row, imageOf(row))),
    size,
  );
  return {
    async run(inputs: Inputs): Promise<Linearization> {
      const sums = await first.run(inputs);
      return {
        vector: sums.subarray(0, size),
        targetSquare: sums[size],
        diagonal: sums.subarray(size + 1),
        multiply: (v) => normal.run({ ...inputs, vectors: { ...inputs.vectors, [DIRECTION]: v } }),
      };
    },
    dispose(): void {
      first.dispose();
      normal.dispose();
    },
  };
}
