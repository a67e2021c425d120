/** Straight-line tensor programs. */
import { type Axis, hasAxis, sizeOf, type Table, unionOfAxes } from "../../graph/node.ts";
import {
  type Arithmetic,
  type Layout,
  layoutKey,
  type Map1,
  type Operation,
  type Pairwise,
  shapeOf,
  sizes,
  type Value,
} from "./value.ts";

type Operand = Value | number;

/** Builds values. Equal ones are shared, and those that no output needs are never computed. */
export class Program {
  private readonly known = new Map<string, Value>();

  shared(offset: number, axes: readonly Axis[]): Value {
    return this.emit({ op: "shared", at: offset }, [], { axes, perSample: false }, ({ tf, shared }) =>
      tf.tidy(() => tf.reshape(tf.slice(shared, offset, sizeOf(axes)), [...sizes(axes), 1])),
    );
  }

  blockRow(row: number): Value {
    return this.emit({ op: "row", at: row }, [], { axes: [], perSample: true }, ({ tf, block, width }) =>
      tf.tidy(() => tf.reshape(tf.slice(block, [row, 0], [1, width]), [width])),
    );
  }

  filled(value: number, layout: Layout = { axes: [], perSample: false }): Value {
    return this.emit({ op: "fill", value }, [], layout, ({ tf, width }) =>
      tf.fill(shapeOf(layout, width), value, "float32"),
    );
  }

  map(op: Map1, a: Value): Value {
    return this.emit({ op: "map", name: op }, [a], a, ({ tf }, [x]) => tf[op](x));
  }

  clip(a: Value, bound: number): Value {
    return this.emit({ op: "clip", bound }, [a], a, ({ tf }, [x]) => tf.clipByValue(x, -bound, bound));
  }

  add = (a: Operand, b: Operand): Value => this.arithmetic("add", a, b);
  sub = (a: Operand, b: Operand): Value => this.arithmetic("sub", a, b);
  mul = (a: Operand, b: Operand): Value => this.arithmetic("mul", a, b);
  div = (a: Operand, b: Operand): Value => this.arithmetic("div", a, b);

  arithmetic(op: Arithmetic, left: Operand, right: Operand): Value {
    const [a, b] = [left, right].map((operand) => (typeof operand === "number" ? this.filled(operand) : operand));
    const layout = jointLayout(a, b);
    const args = [a, b].map((arg) => this.aligned(arg, layout.axes));
    return this.emit({ op: "arithmetic", name: op }, args, layout, ({ tf }, [x, y]) => tf[op](x, y));
  }

  /** These kernels broadcast ten times more slowly than a multiplication by ones does, on WebAssembly. */
  pairwise(op: Pairwise, a: Value, b: Value): Value {
    const layout = jointLayout(a, b);
    const args = [a, b].map((arg) => this.broadcast(arg, layout));
    return this.emit({ op: "pairwise", name: op }, args, layout, ({ tf }, [x, y]) => tf[op](x, y));
  }

  /** `value`, but 0 wherever `test` is 0. */
  unlessZero(test: Value, value: Value): Value {
    const layout = jointLayout(test, value);
    const args = [test, value].map((arg) => this.broadcast(arg, layout));
    return this.emit({ op: "unlessZero" }, args, layout, ({ tf }, [x, y]) =>
      tf.tidy(() => tf.where(tf.equal(x, 0), x, y)),
    );
  }

  /** 1 where a ≥ b, and otherwise 0. */
  atLeast(a: Value, b: Value): Value {
    const layout = jointLayout(a, b);
    const args = [a, b].map((arg) => this.aligned(arg, layout.axes));
    return this.emit({ op: "atLeast" }, args, layout, ({ tf }, [x, y]) =>
      tf.tidy(() => tf.cast(tf.greaterEqual(x, y), "float32")),
    );
  }

  /** The table's values at whole indices. */
  gather(table: Table, index: Value): Value {
    const layout = { axes: [{ name: "entry", size: table.values.length }], perSample: false };
    const values = this.emit({ op: "table", key: table.key, table }, [], layout, ({ tf }) =>
      tf.tensor1d(Float32Array.from(table.values)),
    );
    return this.emit({ op: "gather", key: table.key, table }, [values, index], index, ({ tf }, [x, y]) =>
      tf.tidy(() => tf.gather(x, tf.cast(y, "int32"))),
    );
  }

  broadcast(a: Value, layout: Layout): Value {
    const complete = a.axes.length === layout.axes.length && a.perSample === layout.perSample;
    return complete ? a : this.mul(a, this.filled(1, layout));
  }

  reduce(op: "sum" | "max", a: Value, over: readonly Axis[]): Value {
    const positions = a.axes.flatMap((axis, i) => (hasAxis(over, axis) ? [i] : []));
    if (positions.length === 0) return a;
    const layout = { axes: a.axes.filter((axis) => !hasAxis(over, axis)), perSample: a.perSample };
    return this.emit({ op: "reduce", name: op, over }, [a], layout, ({ tf }, [x]) => tf[op](x, positions));
  }

  maxOverSamples(a: Value): Value {
    const layout = { axes: a.axes, perSample: false };
    return this.emit({ op: "maxOverSamples" }, [a], layout, ({ tf }, [x]) => tf.max(x, a.axes.length, true));
  }

  /** The sum of matrix × vector over the vector's last axis. The matrix has two axes and is the same for all samples. */
  contract(matrix: Value, vector: Value): Value {
    const inner = vector.axes[vector.axes.length - 1];
    const outer = matrix.axes.filter(({ name }) => name !== inner.name);
    // WebAssembly's matMul is ten times slower when it is asked to transpose.
    const rows = this.emit({ op: "view" }, [matrix], { axes: [...outer, inner], perSample: false }, ({ tf }, [x]) =>
      tf.tidy(() => {
        const flat = tf.reshape(x, sizes(matrix.axes));
        return matrix.axes[0].name === inner.name ? tf.transpose(flat) : flat;
      }),
    );
    const layout = { axes: [...vector.axes.slice(0, -1), ...outer], perSample: true };
    return this.emit({ op: "contract" }, [rows, vector], layout, ({ tf }, [x, y]) => tf.matMul(x, y));
  }

  /** The entries of the parts, one part after another, along a single axis. */
  stack(parts: readonly Value[]): Value {
    const { perSample } = parts[0];
    const flat = parts.map((part) => {
      const size = sizeOf(part.axes);
      return part.axes.length === 1 ? part : this.reshaped(part, [{ name: "entry", size }]);
    });
    if (flat.length === 1) return flat[0];
    const axes = [{ name: "entry", size: flat.reduce((size, part) => size + sizeOf(part.axes), 0) }];
    return this.emit({ op: "stack" }, flat, { axes, perSample }, ({ tf }, tensors) => tf.concat(tensors));
  }

  /** Kernels broadcast by position from the right, so a missing axis needs a place unless it is a leading one. */
  private aligned(a: Value, axes: readonly Axis[]): Value {
    const trailing = axes.slice(axes.length - a.axes.length);
    if (trailing.every((axis) => hasAxis(a.axes, axis))) return a;
    const padded = axes.map((axis) => (hasAxis(a.axes, axis) ? axis : { ...axis, size: 1 }));
    return this.reshaped(a, padded);
  }

  reshaped(a: Value, axes: readonly Axis[]): Value {
    const layout = { axes, perSample: a.perSample };
    return this.emit({ op: "view" }, [a], layout, ({ tf, width }, [x]) => tf.reshape(x, shapeOf(layout, width)));
  }

  emit(operation: Operation, args: readonly Value[], layout: Layout, compute: Value["compute"]): Value {
    const { axes, perSample } = layout;
    const key = `${Object.values(operation)}|${args.map(({ index }) => index)}|${layoutKey(layout)}`;
    const perBlock = perSample || args.some((arg) => arg.perBlock);
    const value = this.known.get(key) ?? {
      index: this.known.size,
      operation,
      args,
      axes,
      perSample,
      perBlock,
      compute,
    };
    this.known.set(key, value);
    return value;
  }
}

function jointLayout(a: Layout, b: Layout): Layout {
  return { axes: unionOfAxes(a.axes, b.axes), perSample: a.perSample || b.perSample };
}
