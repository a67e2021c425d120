/** Evaluates the factors of a separated Jacobian, a batch of samples at a time. */
import { broadcastRows, type Inputs } from "../../graph/interpret.ts";
import { type Axis, type Node, sizeOf } from "../../graph/node.ts";
import { clamp } from "../../maths/vector.ts";
import type { Backend, DenseMatrix, Kernel, LeastSquares } from "../backend.ts";
import { type Product, separate } from "./separate.ts";

/** The factors have a column for each sample. The block's entries for one sample are the sum of left ⊗ right. */
export interface FactoredBlock {
  readonly offset: number;
  readonly terms: readonly Product<DenseMatrix>[];
}

/** One equation, on some samples. */
export interface FactoredRow {
  /** Blocks that are held entry by entry. */
  readonly plain: readonly { readonly offset: number; readonly entries: DenseMatrix }[];
  readonly factored: readonly FactoredBlock[];
  readonly target: Float64Array;
}

export interface Factors extends Kernel<FactoredRow[]> {
  /** How many numbers a sample takes. */
  readonly height: number;
  /** The multiplications for a sample's share of J·v, and for the inner products of two samples' rows. */
  readonly cost: { readonly product: number; readonly pair: number };
}

function matrixOf(node: Node, axes: readonly Axis[], values: Float64Array, columns: number): DenseMatrix {
  const rows = sizeOf(axes);
  if (axes.every(({ name }, i) => node.axes[i]?.name === name)) return { entries: values, rows, columns };
  const entries = new Float64Array(rows * columns);
  for (const [row, from] of broadcastRows(node.axes, axes).entries()) {
    entries.set(values.subarray(from * columns, (from + 1) * columns), row * columns);
  }
  return { entries, rows, columns };
}

export function compileFactors(backend: Pick<Backend, "evaluator">, system: LeastSquares): Factors {
  const rows = separate(system);
  const blocks = rows.flatMap((row) => row.blocks);
  const factors = blocks.flatMap(({ terms }) => terms.flatMap(({ left, right }) => [left, right]));
  const nodes = [...new Set([...factors, ...rows.map(({ target }) => target)])];
  const kernel = backend.evaluator(nodes);
  const cost = { product: 0, pair: 0 };
  for (const { axes, terms } of blocks) {
    cost.product += terms.length * sizeOf(axes.left) * sizeOf(axes.right);
    cost.pair += rows.length * terms.length ** 2 * (sizeOf(axes.left) + sizeOf(axes.right));
  }
  return {
    height: nodes.reduce((total, { axes }) => total + sizeOf(axes), 0),
    cost,
    async run(inputs) {
      const results = await kernel.run(inputs);
      const values = new Map(nodes.map((node, i) => [node, results[i]]));
      const matrix = (node: Node, axes: readonly Axis[]): DenseMatrix =>
        matrixOf(node, axes, values.get(node) as Float64Array, inputs.count);
      return rows.map(({ blocks, target }) => ({
        plain: blocks
          .filter(({ axes }) => axes.right.length === 0)
          .map(({ offset, axes, terms }) => ({ offset, entries: matrix(terms[0].left, axes.left) })),
        factored: blocks
          .filter(({ axes }) => axes.right.length > 0)
          .map(({ offset, axes, terms }) => ({
            offset,
            terms: terms.map(({ left, right }) => ({
              left: matrix(left, axes.left),
              right: matrix(right, axes.right),
            })),
          })),
        target: matrix(target, []).entries,
      }));
    },
    dispose: () => kernel.dispose(),
  };
}

/** A batch should stay near the processor's cache, and still make its matrix products long. */
const BATCH = { numbers: 2 ** 19, fewest: 32, most: 512 };

/** The inputs in batches, for so many numbers a sample. */
export function batchesOf(inputs: Inputs, height: number): Inputs[] {
  const size = clamp(BATCH.fewest * Math.floor(BATCH.numbers / height / BATCH.fewest), BATCH.fewest, BATCH.most);
  return Array.from({ length: Math.ceil(inputs.count / size) }, (_, k) => {
    const [first, end] = [k * size, Math.min(inputs.count, (k + 1) * size)];
    const columns = Object.entries(inputs.columns ?? {}).map(([name, values]) => [name, values.subarray(first, end)]);
    return { ...inputs, count: end - first, columns: Object.fromEntries(columns) };
  });
}
