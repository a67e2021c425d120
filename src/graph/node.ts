/**
 * The one algebra in which equations, networks and their derivatives are stated.
 *
 * A node is a tensor over named axes (a layer's units) and, if `perSample`, over the samples. Operands broadcast by
 * axis name. Space dimensions are not an axis: each coordinate is its own column. Equal nodes are the same object,
 * so common subexpressions are shared for free.
 */
import { mixText, mixWord } from "../support/hash.ts";

/** Axes are told apart by name. */
export interface Axis {
  readonly name: string;
  readonly size: number;
}

export const UNARY_OPS = [
  "neg",
  "abs",
  "sign",
  "step",
  "floor",
  "sqrt",
  "exp",
  "log",
  "sin",
  "cos",
  "tan",
  "tanh",
  "sinh",
  "cosh",
  "sech",
  "atan",
  "erf",
] as const;
export const BINARY_OPS = ["add", "sub", "mul", "div", "pow", "min", "max", "gate"] as const;
export type UnaryOp = (typeof UNARY_OPS)[number];
export type BinaryOp = (typeof BINARY_OPS)[number];

/** Numbers that a graph looks up. */
export interface Table {
  /** Tables with equal keys have equal values. */
  readonly key: string;
  readonly values: Float64Array;
  /** Of the knots of a function: the few at which its course changes. */
  readonly outline?: Table;
}

type Definition =
  | { readonly op: "constant"; readonly value: number }
  /** One number given at run time, such as the time. */
  | { readonly op: "scalar"; readonly name: string }
  /** One number per sample, such as a coordinate. */
  | { readonly op: "column"; readonly name: string }
  /** Part of a named vector, such as θ: from `offset` on, row-major over the node's axes. */
  | { readonly op: "slice"; readonly name: string; readonly offset: number }
  /** An unknown of the PDE, differentiated along the sorted coordinates `along`. Backends never see one. */
  | { readonly op: "field"; readonly name: string; readonly along: readonly number[] }
  | { readonly op: "sum"; readonly axis: Axis }
  /** The table's value at a whole index, which counts from 0. */
  | { readonly op: "entry"; readonly table: Table }
  /** The index of the interval of a rising table that holds the operand, or of the nearest one. */
  | { readonly op: "locate"; readonly table: Table }
  | { readonly op: UnaryOp }
  | { readonly op: BinaryOp };

export type Node = Definition & {
  readonly args: readonly Node[];
  /** Sorted by name. */
  readonly axes: readonly Axis[];
  readonly perSample: boolean;
  /** Unique in this process. Never order by it: it depends on what was built before, and results must not. */
  readonly id: number;
  /** Depends on the structure alone. */
  readonly hash: number;
};

export type NodeOf<Op extends Node["op"]> = Extract<Node, { op: Op }>;

const interned = new Map<string, WeakRef<Node>>();
const forget = new FinalizationRegistry<string>((key) => {
  if (!interned.get(key)?.deref()) interned.delete(key);
});
let created = 0;

/** How many nodes this process has made; a difference of two readings bounds the work in between. */
export function nodesCreated(): number {
  return created;
}

/** The shared node for a definition, with no simplification. Build graphs with `build.ts` instead. */
export function intern(definition: Definition, args: readonly Node[], axes: readonly Axis[]): Node {
  const label = labelOf(definition, axes);
  const key = `${label}|${args[0]?.id}|${args[1]?.id}`;
  const known = interned.get(key)?.deref();
  if (known) return known;
  const node: Node = {
    args,
    axes,
    perSample: definition.op === "column" || definition.op === "field" || args.some((arg) => arg.perSample),
    id: created++,
    hash: args.reduce((hash, arg) => mixWord(hash, arg.hash), mixText(0, label)),
    // Last, because V8 builds an object that starts with a spread twice as slowly.
    ...definition,
  };
  interned.set(key, new WeakRef(node));
  forget.register(node, key);
  return node;
}

function labelOf(definition: Definition, axes: readonly Axis[]): string {
  switch (definition.op) {
    case "constant":
      return `#${definition.value}`;
    case "scalar":
    case "column":
      return `${definition.op} ${definition.name}`;
    case "slice":
      return `slice ${definition.name} ${definition.offset} ${axes.map((axis) => `${axis.name}:${axis.size}`)}`;
    case "field":
      return `field ${definition.name} ${definition.along}`;
    case "sum":
      return `sum ${definition.axis.name}`;
    case "entry":
    case "locate":
      return `${definition.op} ${definition.table.key}`;
    default:
      return definition.op;
  }
}

export function hasAxis(axes: readonly Axis[], axis: Axis): boolean {
  return axes.some(({ name }) => name === axis.name);
}

export function unionOfAxes(first: readonly Axis[], second: readonly Axis[]): readonly Axis[] {
  const added = second.filter((axis) => !hasAxis(first, axis));
  return added.length === 0 ? first : [...first, ...added].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The number of entries of a tensor over these axes. */
export function sizeOf(axes: readonly Axis[]): number {
  return axes.reduce((size, axis) => size * axis.size, 1);
}
