/** The piecewise cubic through a grid's values, as a graph. With two arguments it is bicubic in each cell. */
import { add, div, entry, locate, mul, sub } from "../graph/build.ts";
import type { Node, Table } from "../graph/node.ts";
import type { Grid } from "./grid.ts";
import { outlineOf } from "./outline.ts";
import { knotSlopes } from "./slopes.ts";

export interface Interpolant {
  /** By axis. A graph's `locate` nodes show where they are used. */
  readonly knots: readonly Table[];
  at(args: readonly Node[]): Node;
}

/** `key` tells this grid from every other. */
export function interpolantOf({ axes, values }: Grid, key: string): Interpolant {
  const strides = axes.map((_, k) => axes[k + 1]?.knots.length ?? 1);
  const knots = axes.map((axis, k) => {
    const lines = linesAlong(values, axis.knots.length, strides[k]).map(({ line }) => line);
    const outline = { key: `${key} outline ${k}`, values: outlineOf(axis.knots, lines) };
    return { key: `${key} knots ${k}`, values: axis.knots, outline };
  });
  // Bit k of a table's place in this list says whether it is differentiated along axis k.
  const known = [values];
  for (const [k, axis] of axes.entries()) known.push(...known.map((of) => slopesAlong(of, axis.knots, strides[k])));
  const derivatives = known.map((entries, place) => ({ key: `${key} derivative ${place}`, values: entries }));
  return {
    knots,
    at(args: readonly Node[]): Node {
      const along = (axis: number, derivative: number, index: Node | number): Node => {
        if (axis === axes.length) return entry(derivatives[derivative], add(index));
        const cell = locate(knots[axis], args[axis]);
        const [left, right] = [cell, add(cell, 1)].map((knot): Knot => {
          const further = add(index, mul(strides[axis], knot));
          const [value, slope] = [derivative, derivative + 2 ** axis].map((which) => along(axis + 1, which, further));
          return { position: entry(knots[axis], knot), value, slope };
        });
        return hermite(left, right, args[axis]);
      };
      return along(0, 0, 0);
    },
  };
}

/** The values along one axis, for each knot of the other. */
function linesAlong(values: Float64Array, length: number, stride: number): { start: number; line: Float64Array }[] {
  return Array.from({ length: values.length / length }, (_, other) => {
    const start = stride === 1 ? other * length : other;
    return { start, line: Float64Array.from({ length }, (_, k) => values[start + k * stride]) };
  });
}

function slopesAlong(values: Float64Array, knots: Float64Array, stride: number): Float64Array {
  const slopes = new Float64Array(values.length);
  for (const { start, line } of linesAlong(values, knots.length, stride)) {
    for (const [k, slope] of knotSlopes(knots, line).entries()) slopes[start + k * stride] = slope;
  }
  return slopes;
}

interface Knot {
  readonly position: Node;
  readonly value: Node;
  readonly slope: Node;
}

/** The cubic with these values and slopes at its ends, in Horner's form. */
function hermite(left: Knot, right: Knot, x: Node): Node {
  const width = sub(right.position, left.position);
  const s = div(sub(x, left.position), width);
  const rise = sub(right.value, left.value);
  const [start, end] = [mul(width, left.slope), mul(width, right.slope)];
  const cubic = sub(add(start, end), mul(2, rise));
  const quadratic = sub(sub(rise, start), cubic);
  return add(left.value, mul(s, add(start, mul(s, add(quadratic, mul(s, cubic))))));
}
