import type { Backend, LeastSquares, NormalEquations } from "../../src/backend/backend.ts";
import { abs, add, mul } from "../../src/graph/build.ts";
import { broadcastRows, type Inputs, interpret } from "../../src/graph/interpret.ts";
import type { Node } from "../../src/graph/node.ts";
import { fold } from "../../src/graph/walk.ts";

/** Normal equations by their definition. */
function interpretSystem({ size, rows }: LeastSquares, inputs: Inputs): NormalEquations {
  const { count } = inputs;
  const result = { matrix: new Float64Array(size * size), vector: new Float64Array(size), targetSquare: 0 };
  const dot = (a: Float64Array, b: Float64Array) => a.reduce((total, value, s) => total + value * b[s], 0);
  for (const { jacobian, target } of rows) {
    const [targets, ...values] = interpret([target, ...jacobian.map(({ value }) => value)], inputs);
    const columns = jacobian.flatMap(({ offset, axes, value }, b) =>
      broadcastRows(value.axes, axes).map((row, k) => ({
        unknown: offset + k,
        entries: values[b].subarray(row * count, (row + 1) * count),
      })),
    );
    for (const { unknown, entries } of columns) {
      result.vector[unknown] += dot(entries, targets);
      for (const other of columns) result.matrix[unknown * size + other.unknown] += dot(entries, other.entries);
    }
    result.targetSquare += dot(targets, targets);
  }
  return result;
}

export async function evaluate(backend: Backend, outputs: readonly Node[], inputs: Inputs) {
  const kernel = backend.evaluator(outputs);
  return kernel.run(inputs).finally(() => kernel.dispose());
}

export async function assemble(backend: Backend, system: LeastSquares, inputs: Inputs) {
  const kernel = backend.assembler(system);
  try {
    const { matrix, vector, targetSquare } = await kernel.run(inputs);
    return { matrix: matrix.slice(), vector: vector.slice(), targetSquare };
  } finally {
    kernel.dispose();
  }
}

/** The largest difference, each in units of `scale`. NaN if either side has one. */
export function worstError(actual: Float64Array, expected: Float64Array, scale: (value: number, k: number) => number) {
  if (actual.length !== expected.length) return Number.NaN;
  return expected.reduce(
    (worst, value, k) => (actual[k] === value ? worst : Math.max(worst, Math.abs(actual[k] - value) / scale(value, k))),
    0,
  );
}

export const largest = (values: Float64Array) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** What a residual would be if its terms did not cancel. Rounding errors are relative to this. */
export function uncancelled(root: Node): Node {
  return fold<Node>([root], (node, [a, b]) => {
    if (node.axes.length > 0 || !node.perSample) return abs(node);
    if (node.op === "add" || node.op === "sub") return add(a, b);
    return node.op === "mul" ? mul(a, b) : node.op === "neg" ? a : abs(node);
  })[0];
}

/** Errors of M, F and the target's square, each entry relative to the norms of the two columns that form it. */
export function systemErrors(actual: NormalEquations, system: LeastSquares, inputs: Inputs) {
  const { size, rows } = system;
  const expected = interpretSystem(system, inputs);
  const norms = expected.vector.map((_, i) => Math.sqrt(expected.matrix[i * size + i]));
  const lower = (matrix: Float64Array) => matrix.map((value, k) => (k % size <= Math.floor(k / size) ? value : 0));
  const terms = rows.map(({ target }) => ({ jacobian: [], target: uncancelled(target) }));
  const targetNorm = Math.sqrt(interpretSystem({ size: 0, rows: terms }, inputs).targetSquare);
  return {
    matrix: worstError(
      lower(actual.matrix),
      lower(expected.matrix),
      (_, k) => norms[k % size] * norms[Math.floor(k / size)],
    ),
    vector: worstError(actual.vector, expected.vector, (_, k) => norms[k] * targetNorm),
    target: Math.abs(Math.sqrt(actual.targetSquare) - Math.sqrt(expected.targetSquare)) / targetNorm,
  };
}
