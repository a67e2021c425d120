/** One operation of a tensor program. Its tensor has its axes in order, then the samples (or 1 in their place). */
import type { Axis, Table } from "../../graph/node.ts";
import type { Tensor, Tf } from "./device.ts";

/** What a program reads: numbers that all samples share, and one block of samples as [rows, width]. */
export interface Feed {
  readonly tf: Tf;
  readonly shared: Tensor;
  readonly block: Tensor;
  readonly width: number;
}

export interface Layout {
  readonly axes: readonly Axis[];
  readonly perSample: boolean;
}

export type Map1 =
  "neg" | "abs" | "step" | "floor" | "sqrt" | "square" | "exp" | "log" | "tanh" | "atan" | "erf" | "relu";
export type Arithmetic = "add" | "sub" | "mul" | "div";
export type Pairwise = "pow" | "minimum" | "maximum";

export type Operation =
  /** From this offset of the shared numbers, or this row of the block. */
  | { readonly op: "shared" | "row"; readonly at: number }
  | { readonly op: "fill"; readonly value: number }
  | { readonly op: "clip"; readonly bound: number }
  | { readonly op: "map"; readonly name: Map1 }
  | { readonly op: "arithmetic"; readonly name: Arithmetic }
  | { readonly op: "pairwise"; readonly name: Pairwise }
  | { readonly op: "reduce"; readonly name: "sum" | "max"; readonly over: readonly Axis[] }
  | { readonly op: "maxOverSamples" | "contract" | "stack" | "unlessZero" | "atLeast" }
  | { readonly op: "table" | "gather"; readonly key: string; readonly table: Table }
  /** The same entries in another shape. */
  | { readonly op: "view" }
  /** What `batch` itself adds. */
  | { readonly op: "rearrange"; readonly key: string };

export interface Value extends Layout {
  /** Its place in the program; operands come first. */
  readonly index: number;
  readonly operation: Operation;
  readonly args: readonly Value[];
  /** Whether it must be computed again for each block of samples. */
  readonly perBlock: boolean;
  compute(feed: Feed, args: Tensor[]): Tensor;
}

export const sizes = (axes: readonly Axis[]): number[] => axes.map(({ size }) => size);

export const shapeOf = ({ axes, perSample }: Layout, width: number): number[] => [
  ...sizes(axes),
  perSample ? width : 1,
];

export const layoutKey = ({ axes, perSample }: Layout): string =>
  `${axes.map(({ name, size }) => `${name}:${size}`)}|${perSample}`;

/** Every value under the outputs, in the order of their program. */
export function valuesUnder(outputs: readonly Value[]): Value[] {
  const needed = new Set(outputs);
  for (const value of needed) for (const arg of value.args) needed.add(arg);
  return [...needed].sort((a, b) => a.index - b.index);
}
