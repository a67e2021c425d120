/** Straight-line tensor programs. A value's tensor has its axes in order, then the samples (or 1 in their place). */
import { type Axis, hasAxis, sizeOf, unionOfAxes } from "../../graph/node.ts";
import type { Tensor, Tf } from "./device.ts";

/** What a program reads: numbers that all samples share, and one block of samples as [rows, width]. */
export interface Feed {
  readonly tf: Tf;
  readonly shared: Tensor;
  readonly block: Tensor;
  readonly width: number;
}

interface Layout {
  readonly axes: readonly Axis[];
  readonly perSample: boolean;
}

export interface Value extends Layout {
  /** Its place in the program; operands come first. */
  readonly index: number;
  readonly args: readonly Value[];
  /** Whether it must be computed again for each block of samples. */
  readonly perBlock: boolean;
  compute(feed: Feed, args: Tensor[]): Tensor;
}

type Map1 = "neg" | "abs" | "step" | "floor" | "sqrt" | "square" | "exp" | "log" | "tanh" | "atan" | "erf" | "relu";
type Arithmetic = "add" | "sub" | "mul" | "div";
type Operand = Value | number;

const sizes = (axes: readonly Axis[]): number[] => axes.map(({ size }) => size);
const label = (axes: readonly Axis[]): string => axes.map(({ name, size }) => `${name}:${size}`).join();

/** Builds values. Equal ones are shared, and those that no output needs are never computed. */
export class Program {
  private readonly known = new Map<string, Value>();

  shared(offset: number, axes: readonly Axis[]): Value {
    return this.emit(`shared ${offset}`, [], { axes, perSample: false }, ({ tf, shared }) =>
      tf.tidy(() => tf.reshape(tf.slice(shared, offset, sizeOf(axes)), [...sizes(axes), 1])),
    );
  }

  blockRow(row: number): Value {
    return this.emit(`row ${row}`, [], { axes: [], perSample: true }, ({ tf, block, width }) =>
      tf.tidy(() => tf.reshape(tf.slice(block, [row, 0], [1, width]), [width])),
    );
  }

  filled(value: number, layout: Layout = { axes: [], perSample: false }): Value {
    return this.emit(`fill ${value}`, [], layout, ({ tf, width }) =>
      tf.fill([...sizes(layout.axes), layout.perSample ? width : 1], value, "float32"),
    );
  }

  map(op: Map1, a: Value): Value {
    return this.emit(op, [a], a, ({ tf }, [x]) => tf[op](x));
  }

  clip(a: Value, bound: number): Value {
    return this.emit(`clip ${bound}`, [a], a, ({ tf }, [x]) => tf.clipByValue(x, -bound, bound));
  }

  add = (a: Operand, b: Operand): Value => this.arithmetic("add", a, b);
  sub = (a: Operand, b: Operand): Value => this.arithmetic("sub", a, b);
  mul = (a: Operand, b: Operand): Value => this.arithmetic("mul", a, b);
  div = (a: Operand, b: Operand): Value => this.arithmetic("div", a, b);

  arithmetic(op: Arithmetic, left: Operand, right: Operand): Value {
    const [a, b] = [left, right].map((operand) => (typeof operand === "number" ? this.filled(operand) : operand));
    const layout = jointLayout(a, b);
    const args = [a, b].map((arg) => this.aligned(arg, layout.axes));
    return this.emit(op, args, layout, ({ tf }, [x, y]) => tf[op](x, y));
  }

  /** These kernels broadcast ten times more slowly than a multiplication by ones does, on WebAssembly. */
  pairwise(op: "pow" | "minimum" | "maximum", a: Value, b: Value): Value {
    const layout = jointLayout(a, b);
    const args = [a, b].map((arg) => this.broadcast(arg, layout));
    return this.emit(op, args, layout, ({ tf }, [x, y]) => tf[op](x, y));
  }

  broadcast(a: Value, layout: Layout): Value {
    const complete = a.axes.length === layout.axes.length && a.perSample === layout.perSample;
    return complete ? a : this.mul(a, this.filled(1, layout));
  }

  reduce(op: "sum" | "max", a: Value, over: readonly Axis[]): Value {
    const positions = a.axes.flatMap((axis, i) => (hasAxis(over, axis) ? [i] : []));
    if (positions.length === 0) return a;
    const layout = { axes: a.axes.filter((axis) => !hasAxis(over, axis)), perSample: a.perSample };
    return this.emit(op, [a], layout, ({ tf }, [x]) => tf[op](x, positions));
  }

  maxOverSamples(a: Value): Value {
    const layout = { axes: a.axes, perSample: false };
    return this.emit("max over samples", [a], layout, ({ tf }, [x]) => tf.max(x, a.axes.length, true));
  }

  /** The sum of matrix × vector over the vector's one axis. The matrix has two axes and is the same for all samples. */
  contract(matrix: Value, vector: Value): Value {
    const [inner] = vector.axes;
    const outer = matrix.axes.filter(({ name }) => name !== inner.name);
    // WebAssembly's matMul is ten times slower when it is asked to transpose.
    const rows = this.emit("rows", [matrix], { axes: [...outer, inner], perSample: false }, ({ tf }, [x]) =>
      tf.tidy(() => {
        const flat = tf.reshape(x, sizes(matrix.axes));
        return matrix.axes[0].name === inner.name ? tf.transpose(flat) : flat;
      }),
    );
    return this.emit("matMul", [rows, vector], { axes: outer, perSample: true }, ({ tf }, [x, y]) => tf.matMul(x, y));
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
    return this.emit("stack", flat, { axes, perSample }, ({ tf }, tensors) => tf.concat(tensors));
  }

  /** Kernels broadcast by position from the right, so a missing axis needs a place unless it is a leading one. */
  private aligned(a: Value, axes: readonly Axis[]): Value {
    const trailing = axes.slice(axes.length - a.axes.length);
    if (trailing.every((axis) => hasAxis(a.axes, axis))) return a;
    const padded = axes.map((axis) => (hasAxis(a.axes, axis) ? axis : { ...axis, size: 1 }));
    return this.reshaped(a, padded);
  }

  private reshaped(a: Value, axes: readonly Axis[]): Value {
    return this.emit("reshape", [a], { axes, perSample: a.perSample }, ({ tf, width }, [x]) =>
      tf.reshape(x, [...sizes(axes), a.perSample ? width : 1]),
    );
  }

  private emit(name: string, args: readonly Value[], { axes, perSample }: Layout, compute: Value["compute"]): Value {
    const key = `${name}|${args.map(({ index }) => index)}|${label(axes)}|${perSample}`;
    const perBlock = perSample || args.some((arg) => arg.perBlock);
    const value = this.known.get(key) ?? { index: this.known.size, args, axes, perSample, perBlock, compute };
    this.known.set(key, value);
    return value;
  }
}

function jointLayout(a: Layout, b: Layout): Layout {
  return { axes: unionOfAxes(a.axes, b.axes), perSample: a.perSample || b.perSample };
}
