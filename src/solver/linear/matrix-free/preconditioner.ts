/**
 * M from a few of the samples, inverted by Woodbury's identity in the space of those samples:
 *
 *     (w JᵀJ + D)⁻¹ = D⁻¹ − D⁻¹ Jᵀ (I/w + J D⁻¹ Jᵀ)⁻¹ J D⁻¹
 *
 * M has only some hundreds of eigenvalues above the damping, however large the network, and so many samples find them.
 */
import type { DenseMatrix, LinearSolver } from "../../../backend/backend.ts";
import type { FactoredRow, Factors } from "../../../backend/factored/factors.ts";
import { addTransposeTimes, jacobianTimes } from "../../../backend/factored/products.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import { average, clamp } from "../../../maths/vector.ts";
import type { Preconditioner } from "./conjugate-gradients.ts";

/** Its rows: a Cholesky factor of the most takes a tenth of a second. Their factors may fill 256 MB. */
const SKETCH = { fewest: 1000, most: 2000, numbers: 2 ** 25 };
/** Setting up may cost as much as so many products with M, since it spares more than that. */
const WORTH_PRODUCTS = 10;
/** The identity subtracts nearly equal terms. With this bound on their ratio to the result, two digits are left. */
const LARGEST_CONDITION = 0.01 / Number.EPSILON;

/** Some of the samples, spread by the golden ratio so that no pattern in their order is met. */
export function sketchOf(inputs: Inputs, { cost, height }: Factors, equations: number): Inputs {
  const affordable = Math.sqrt((2 * WORTH_PRODUCTS * inputs.count * cost.product) / cost.pair);
  const rows = clamp(equations * affordable, SKETCH.fewest, SKETCH.most);
  const count = Math.ceil(Math.min(rows / equations, SKETCH.numbers / height));
  if (count >= inputs.count) return inputs;
  const golden = (Math.sqrt(5) - 1) / 2;
  const picks = Array.from({ length: count }, (_, k) => Math.floor(((k + ((k * golden) % 1)) * inputs.count) / count));
  const columns = Object.entries(inputs.columns ?? {}).map(([name, values]) => [
    name,
    Float64Array.from(picks, (s) => values[s]),
  ]);
  return { ...inputs, count, columns: Object.fromEntries(columns) };
}

/** The plain blocks that both equations have, stacked, with each row times its scale's root. */
function stacked({ plain, target }: FactoredRow, other: FactoredRow, scales: Float64Array): DenseMatrix {
  const shared = new Set(other.plain.map(({ offset }) => offset));
  const blocks = plain.filter(({ offset }) => shared.has(offset));
  const [rows, columns] = [blocks.reduce((total, block) => total + block.entries.rows, 0), target.length];
  const entries = new Float64Array(rows * columns);
  let at = 0;
  for (const { offset, entries: matrix } of blocks) {
    for (let row = 0, from = 0; row < matrix.rows; row++) {
      const root = Math.sqrt(scales[offset + row]);
      for (let s = 0; s < columns; s++) entries[at++] = root * matrix.entries[from++];
    }
  }
  return { entries, rows, columns };
}

/** J diag(scales) Jᵀ between two equations; of one with itself, the lower triangle. */
function kernelOf(host: LinearSolver, a: FactoredRow, b: FactoredRow, scales: Float64Array): Float64Array {
  const count = a.target.length;
  const [kernel, left, right] = Array.from({ length: 3 }, () => new Float64Array(count ** 2));
  const options = { of: "columns", lower: a === b } as const;
  const own = stacked(a, b, scales);
  host.addProduct(kernel, own, a === b ? own : stacked(b, a, scales), options);
  for (const { offset, terms } of a.factored) {
    for (const y of b.factored.find((block) => block.offset === offset)?.terms ?? []) {
      for (const x of terms) {
        host.addProduct(left, x.left, y.left, options);
        host.addProduct(right, x.right, y.right, options);
        absorb(kernel, scales[offset], left, right, count, options.lower);
      }
    }
  }
  return kernel;
}

/** Adds the scaled product of two square matrices, entry by entry, and leaves them zero there. */
function absorb(
  into: Float64Array,
  scale: number,
  a: Float64Array,
  b: Float64Array,
  side: number,
  lower: boolean,
): void {
  for (let i = 0; i < side; i++) {
    for (let k = i * side, end = k + (lower ? i + 1 : side); k < end; k++) {
      into[k] += scale * a[k] * b[k];
      a[k] = 0;
      b[k] = 0;
    }
  }
}

/** D⁻¹, with one value throughout each factored block, and a D large enough for the identity to hold in float64. */
function scalesOf(rows: readonly FactoredRow[], shift: Float64Array, diagonal: Float64Array): Float64Array {
  const even = shift.slice();
  for (const { offset, terms } of rows.flatMap(({ factored }) => factored)) {
    const block = even.subarray(offset, offset + terms[0].left.rows * terms[0].right.rows);
    block.fill(average(block));
  }
  const condition = diagonal.reduce((total, entry, i) => total + entry / even[i], 0);
  const raise = Math.max(1, condition / LARGEST_CONDITION);
  return even.map((entry) => 1 / (raise * entry));
}

/**
 * Near the inverse of M + diag(shift), until the host factors anything else. Each of the sketch's samples stands for
 * `weight` of all. Undefined if it is not positive definite.
 */
export function preconditioner(
  host: LinearSolver,
  rows: readonly FactoredRow[],
  weight: number,
  shift: Float64Array,
  diagonal: Float64Array,
): Preconditioner | undefined {
  const scales = scalesOf(rows, shift, diagonal);
  const count = rows[0].target.length;
  const size = rows.length * count;
  const kernel = new Float64Array(size ** 2);
  rows.forEach((a, i) => {
    for (const [j, b] of rows.slice(0, i + 1).entries()) {
      const part = kernelOf(host, a, b, scales);
      for (let s = 0; s < count; s++)
        kernel.set(part.subarray(s * count, (s + 1) * count), (i * count + s) * size + j * count);
    }
  });
  let raise = 1;
  const factor = (): ReturnType<LinearSolver["factor"]> =>
    host.factor(kernel, new Float64Array(size).fill(raise / weight));
  let solve = factor();
  if (!solve) return undefined;
  return {
    apply(residual) {
      const scaled = residual.map((entry, i) => entry * scales[i]);
      const [image, seen] = [new Float64Array(size), new Float64Array(residual.length)];
      for (const [i, row] of rows.entries()) image.set(jacobianTimes(host, row, scaled), i * count);
      const dual = solve?.(image) ?? image.fill(Number.NaN);
      for (const [i, row] of rows.entries())
        addTransposeTimes(host, row, dual.subarray(i * count, (i + 1) * count), seen);
      return scaled.map((entry, i) => (entry - scales[i] * seen[i]) / raise);
    },
    weaken(by) {
      raise *= by;
      solve = factor();
    },
  };
}
