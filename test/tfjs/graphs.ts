/** Small graphs that between them use every operation and every arrangement of axes. */
import type { LeastSquares } from "../../src/backend/backend.ts";
import * as g from "../../src/graph/build.ts";
import { gradients } from "../../src/graph/derivative.ts";
import type { Inputs } from "../../src/graph/interpret.ts";
import { type Axis, type Node, sizeOf } from "../../src/graph/node.ts";

export const [x, y] = g.coordinates(2);

/** Irregular values between two bounds. */
export function spread(count: number, lower: number, upper: number, stride = Math.SQRT2): Float64Array {
  return Float64Array.from({ length: count }, (_, k) => lower + (upper - lower) * (((k + 1) * stride) % 1));
}

export function inputsOf(count: number, columns: Inputs["columns"] = {}): Inputs {
  return {
    count,
    columns: { x1: spread(count, -2, 2), x2: spread(count, 1, 3, Math.PI), ...columns },
    vectors: { theta: spread(400, -1, 1, Math.E) },
    scalars: { t: 0.3 },
  };
}

export const over = (offset: number, ...axes: Axis[]) => g.slice("theta", offset, axes);

/** Fits `output` to `target` in consecutive slices of θ. */
export function fitOf(output: Node, leaves: readonly Node[], target: Node, weight: Node = g.ONE): LeastSquares {
  let size = 0;
  const jacobian = gradients(output, leaves, weight).map((value, i) => {
    const offset = size;
    size += sizeOf(leaves[i].axes);
    return { offset, axes: leaves[i].axes, value };
  });
  return { size, rows: [{ jacobian, target: g.mul(weight, target) }] };
}

export function twoLayers(first: number, second: number): LeastSquares {
  const [a, b] = [
    { name: "a", size: first },
    { name: "b", size: second },
  ];
  const leaves = [over(0, a), over(20, a), over(60, a, b), over(40, b)];
  const hidden = g.tanh(g.add(g.mul(leaves[0], x), leaves[1], y));
  const output = g.sum(b, g.mul(leaves[3], g.tanh(g.sum(a, g.mul(leaves[2], hidden)))));
  return fitOf(output, leaves, g.sin(x));
}

const units = { name: "unit", size: 5 };

/** Gaussian units times exp(`logScale`), weighted by the column "weight". */
export function gaussians(logScale: number): LeastSquares {
  const leaves = [over(0, units), over(5, units)];
  const output = g.sum(units, g.mul(leaves[0], g.exp(g.sub(logScale, g.square(g.sub(x, leaves[1]))))));
  return fitOf(output, leaves, g.mul(output, y), g.column("weight"));
}

/** Several rows, with gaps, blocks out of order, and values that lack axes or are the same for all samples. */
export function irregularSystem(): LeastSquares {
  const [a, b, one] = [
    { name: "a", size: 3 },
    { name: "b", size: 2 },
    { name: "c", size: 1 },
  ];
  const first = [
    { offset: 9, axes: [a, b], value: g.mul(over(0, a), x) },
    { offset: 0, axes: [a], value: over(3, a) },
    { offset: 4, axes: [b], value: g.ONE },
    { offset: 6, axes: [one], value: g.mul(over(7, one), y) },
    { offset: 7, axes: [b], value: g.ZERO },
  ];
  const second = [{ offset: 9, axes: [b, a], value: g.cos(g.mul(over(10, a, b), y)) }];
  return {
    size: 16,
    rows: [
      { jacobian: first, target: y },
      { jacobian: second, target: g.TIME },
      { jacobian: [], target: x },
    ],
  };
}
