/**
 * A diagonal Gaussian is a product of one factor for each axis, and so is each of its derivatives. This writes a
 * graph's sums over the units as sums of such products.
 */
import { add, column, coordinateName, exp, mul, ONE, splitFactor } from "../../../graph/build.ts";
import type { Node, NodeOf } from "../../../graph/node.ts";
import { fold, nodesOfKind, withArgs } from "../../../graph/walk.ts";
import { COEFFICIENT, leavesOf } from "../../network/layout.ts";
import type { Network } from "../../network/network.ts";

/** The sum over the units of `coefficients` times `size` times the factors. */
export interface Product {
  readonly coefficients: NodeOf<"slice">;
  readonly size: number;
  /** By axis. Each depends on that coordinate, and on the units' centres and widths along it. */
  readonly factors: readonly Node[];
}

export interface Separated {
  /** With a column in place of each sum. */
  readonly roots: Node[];
  readonly sums: readonly { readonly column: NodeOf<"column">; readonly products: readonly Product[] }[];
}

type Partial = Omit<Product, "coefficients"> & { readonly coefficients?: NodeOf<"slice"> };

const [NO_AXIS, SEVERAL_AXES] = [-1, -2];

/** Of diagonal Gaussians, whose blocks of each kind follow the axes. */
export function geometryOf({ blocks }: Network, dimension: number): Node[][] {
  const leaves = leavesOf(blocks.filter(({ kind }) => kind !== COEFFICIENT));
  return Array.from({ length: dimension }, (_, i) => leaves.filter((_, k) => k % dimension === i));
}

/** `geometry` lists each axis's leaves for centres and widths. Any other slice holds coefficients. */
export function separate(roots: readonly Node[], geometry: readonly (readonly Node[])[]): Separated {
  const sums = nodesOfKind(roots, "sum");
  const columns = new Map<Node, Node>(sums.map((sum, k) => [sum, column(`sum ${k}`)]));
  const expand = expander(sums, geometry);
  return {
    roots: fold<Node>(roots, (node, args) => columns.get(node) ?? withArgs(node, args)),
    sums: sums.map((sum) => ({
      column: columns.get(sum) as NodeOf<"column">,
      products: expand(sum.args[0]) as Product[],
    })),
  };
}

function expander(sums: readonly Node[], geometry: readonly (readonly Node[])[]): (node: Node) => Partial[] {
  const axes = new Map<Node, number>();
  fold<number>(sums, (node, args) => {
    const own = geometry.findIndex(
      (leaves, i) => leaves.includes(node) || (node.op === "column" && node.name === coordinateName(i)),
    );
    const leaf = own < 0 && node.op === "slice" ? SEVERAL_AXES : own;
    const axis = args.reduce((a, b) => (a === NO_AXIS || a === b ? b : b === NO_AXIS ? a : SEVERAL_AXES), leaf);
    axes.set(node, axis);
    return axis;
  });
  const ones = geometry.map(() => ONE);
  const known = new Map<Node, Partial[]>();

  function expand(node: Node): Partial[] {
    const found = known.get(node) ?? collected(expanded(node));
    known.set(node, found);
    return found;
  }

  function expanded(node: Node): Partial[] {
    const axis = axes.get(node) as number;
    if (axis !== SEVERAL_AXES) {
      const [size, rest] = splitFactor(node);
      return [{ size, factors: ones.with(Math.max(axis, 0), rest) }];
    }
    if (node.op === "slice") return [{ coefficients: node, size: 1, factors: ones }];
    const [a, b] = node.args.map(expand);
    if (node.op === "add") return [...a, ...b];
    if (node.op === "sub") return [...a, ...b.map(negated)];
    if (node.op === "neg") return a.map(negated);
    if (node.op === "mul") return a.flatMap((left) => b.map((right) => multiplied(left, right)));
    if (node.op === "exp") return [a.map(exponential).reduce(multiplied)];
    throw new Error(`a unit's ${node.op} does not separate`);
  }
  return expand;
}

const negated = (product: Partial): Partial => ({ ...product, size: -product.size });

const multiplied = (a: Partial, b: Partial): Partial => ({
  coefficients: a.coefficients ?? b.coefficients,
  size: a.size * b.size,
  factors: a.factors.map((factor, i) => mul(factor, b.factors[i])),
});

/** Of a term that varies along one axis. */
function exponential({ size, factors }: Partial): Partial {
  const axis = factors.findIndex((factor) => factor !== ONE);
  return { size: 1, factors: factors.with(axis, exp(mul(size, ...factors))) };
}

/** Adds up the products that differ along one axis at most, since each costs a pass over the lattice. */
function collected(products: readonly Partial[]): Partial[] {
  const kept: Partial[] = [];
  for (const product of products) {
    const differences = (other: Partial): number[] =>
      product.factors.flatMap((factor, i) => (factor === other.factors[i] ? [] : [i]));
    const at = kept.findIndex((other) => other.coefficients === product.coefficients && differences(other).length < 2);
    if (at < 0) {
      kept.push(product);
      continue;
    }
    const [axis = 0] = differences(kept[at]);
    const [size, both] = splitFactor(add(...[kept[at], product].map((own) => mul(own.size, own.factors[axis]))));
    kept[at] = { ...product, size, factors: product.factors.with(axis, both) };
  }
  return kept;
}
