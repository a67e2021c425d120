/** A lattice of units and a grid of samples, both products of their axes, and the matrices between them. */
import type { DenseMatrix, LinearSolver } from "../../../backend/backend.ts";
import { coordinateName } from "../../../graph/build.ts";
import { type Inputs, interpret, requireInput } from "../../../graph/interpret.ts";
import type { Axis, Node } from "../../../graph/node.ts";
import { type Sized, THETA } from "../../network/network.ts";
import type { AxisRule } from "../../sampler/product-rule.ts";
import { resized } from "../tiles.ts";
import type { Product } from "./separate.ts";
import { addKronecker, transposed } from "./tensor.ts";

/** The samples along an axis, and one line of the units. */
export type GridAxis = AxisRule & Sized;

/** A factor's values with a row for each point, and with a row for each unit. */
interface Factor {
  readonly byPoint: DenseMatrix;
  readonly byUnit: DenseMatrix;
}

export class Grid {
  readonly axes: readonly GridAxis[];
  readonly units: number;
  readonly solver: LinearSolver;
  private readonly unitAxis: Axis;
  private readonly known: Map<Node, Factor>[];

  /** Graphs are stated for the units of `unitAxis`. */
  constructor(solver: LinearSolver, unitAxis: Axis, axes: readonly GridAxis[]) {
    [this.solver, this.unitAxis, this.axes] = [solver, unitAxis, axes];
    this.units = axes.reduce((count, { units }) => count * units, 1);
    this.known = axes.map(() => new Map());
  }

  factorsOf({ factors }: Product): Factor[] {
    return factors.map((node, i) => {
      const factor = this.known[i].get(node) ?? this.evaluate(node, i);
      this.known[i].set(node, factor);
      return factor;
    });
  }

  /** The place of a product's coefficients among the blocks of their vector. */
  blockOf({ coefficients }: Product): number {
    return coefficients.offset / this.unitAxis.size;
  }

  /** The products' sum at every sample. */
  sum(products: readonly Product[], vectors: Inputs["vectors"], count: number): Float64Array {
    const values = new Float64Array(count);
    for (const product of products) {
      const start = this.blockOf(product) * this.units;
      const own = requireInput(vectors, product.coefficients.name).subarray(start, start + this.units);
      const matrices = this.factorsOf(product).map(({ byPoint }) => byPoint);
      addKronecker(this.solver, values, matrices, product.size === 1 ? own : own.map((c) => product.size * c));
    }
    return values;
  }

  private evaluate(node: Node, axis: number): Factor {
    const { points, units, theta } = this.axes[axis];
    const inputs = { count: points.length, columns: { [coordinateName(axis)]: points }, vectors: { [THETA]: theta } };
    const [entries] = interpret(resized([node], this.unitAxis, units), inputs);
    // Subnormal tails would slow every product down.
    for (let i = 0; i < entries.length; i++) if (Math.abs(entries[i]) < 1e-60) entries[i] = 0;
    const byUnit = { entries, rows: units, columns: points.length };
    return { byUnit, byPoint: transposed(byUnit) };
  }
}
