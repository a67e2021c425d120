/** A plain interpreter: slow, with no start-up cost. For checks on a few points, and as the oracle for backends. */
import { BINARY, LOOKUP, UNARY } from "./arithmetic.ts";
import { coordinateName } from "./build.ts";
import { type Axis, type BinaryOp, type Node, sizeOf, type UnaryOp } from "./node.ts";
import { fold } from "./walk.ts";

/** Values for the leaves of a graph, by name. Entries that the graph does not use are ignored. */
export interface Inputs {
  /** The number of samples. Columns hold at least this many entries. */
  readonly count: number;
  readonly columns?: Readonly<Record<string, Float64Array>>;
  readonly vectors?: Readonly<Record<string, Float64Array>>;
  readonly scalars?: Readonly<Record<string, number>>;
}

/** Points are stored as one array per coordinate. */
export type Points = readonly Float64Array[];

export function coordinateColumns(points: Points): Record<string, Float64Array> {
  const columns: Record<string, Float64Array> = {};
  for (let i = 0; i < points.length; i++) columns[coordinateName(i)] = points[i];
  return columns;
}

export function requireInput<Value>(values: Readonly<Record<string, Value>> | undefined, name: string): Value {
  const value = values?.[name];
  if (value === undefined) throw new Error(`the graph needs an input named ${name}`);
  return value;
}

/** Each result is row-major over the root's axes and then the samples, whether or not it varies by sample. */
export function interpret(roots: readonly Node[], inputs: Inputs): Float64Array[] {
  const { count } = inputs;
  return fold<Float64Array>(roots, (node, args) => {
    const out = new Float64Array(sizeOf(node.axes) * count);
    switch (node.op) {
      case "constant":
        return out.fill(node.value);
      case "scalar":
        return out.fill(requireInput(inputs.scalars, node.name));
      case "column":
        return requireInput(inputs.columns, node.name).slice(0, count);
      case "slice": {
        const vector = requireInput(inputs.vectors, node.name);
        for (let k = 0; k * count < out.length; k++) out.fill(vector[node.offset + k], k * count, (k + 1) * count);
        return out;
      }
      case "field":
        throw new Error(`the field ${node.name} has no values`);
      case "sum":
        broadcastRows(node.axes, node.args[0].axes).forEach((row, from) => {
          for (let s = 0; s < count; s++) out[row * count + s] += args[0][from * count + s];
        });
        return out;
      case "entry":
      case "locate":
        return args[0].map((a) => LOOKUP[node.op](node.table.values, a));
      default: {
        const [a, b = a] = args;
        const [rowsA, rowsB = rowsA] = node.args.map((arg) => broadcastRows(arg.axes, node.axes));
        rowsA.forEach((rowA, row) => {
          applyToRow(node.op, count, out, row * count, a, rowA * count, b, rowsB[row] * count);
        });
        return out;
      }
    }
  });
}

/** The commonest operations have loops of their own: a call for each entry would cost several times their arithmetic. */
function applyToRow(
  op: Node["op"],
  count: number,
  out: Float64Array,
  to: number,
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
): void {
  if (op === "mul") for (let s = 0; s < count; s++) out[to + s] = a[i + s] * b[j + s];
  else if (op === "add") for (let s = 0; s < count; s++) out[to + s] = a[i + s] + b[j + s];
  else if (op === "sub") for (let s = 0; s < count; s++) out[to + s] = a[i + s] - b[j + s];
  else if (op === "exp") for (let s = 0; s < count; s++) out[to + s] = Math.exp(a[i + s]);
  else {
    const apply: (a: number, b: number) => number = UNARY[op as UnaryOp] ?? BINARY[op as BinaryOp];
    for (let s = 0; s < count; s++) out[to + s] = apply(a[i + s], b[j + s]);
  }
}

/** For each entry of a tensor over `all`, the matching entry of a tensor over its subset `some`. */
export function broadcastRows(some: readonly Axis[], all: readonly Axis[]): number[] {
  return all.reduce(
    (rows, axis) => {
      const position = some.findIndex(({ name }) => name === axis.name);
      const stride = position < 0 ? 0 : sizeOf(some.slice(position + 1));
      return rows.flatMap((row) => Array.from({ length: axis.size }, (_, i) => row + i * stride));
    },
    [0],
  );
}
