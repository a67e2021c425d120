/**
 * The derivative by a layer's weights is an outer product: the layer's inputs times the sensitivities of its outputs,
 * or a sum of a few such. Held so, a Jacobian takes a number for each unit instead of one for each weight.
 */
import { add, mul, neg, ONE, ZERO } from "../../graph/build.ts";
import { type Axis, hasAxis, type Node } from "../../graph/node.ts";
import type { JacobianBlock, LeastSquares } from "../backend.ts";

export interface Product<Factor> {
  readonly left: Factor;
  readonly right: Factor;
}

/** Its entries, row-major from `offset`, are the sum of left ⊗ right. Without right axes, the right factor is 1. */
export interface SeparatedBlock {
  readonly offset: number;
  readonly axes: Product<readonly Axis[]>;
  readonly terms: readonly Product<Node>[];
}

export interface SeparatedRow {
  readonly blocks: readonly SeparatedBlock[];
  readonly target: Node;
}

type Terms = Product<Node>[];

/** Adds up the terms that have their left factor in common. */
function merged(terms: Terms): Terms {
  const rights = new Map<Node, Node>();
  for (const { left, right } of terms) rights.set(left, add(rights.get(left) ?? ZERO, right));
  return Array.from(rights, ([left, right]) => ({ left, right }));
}

const negated = (terms: Terms): Terms => terms.map(({ left, right }) => ({ left, right: neg(right) }));

/** Undefined if the node is not built from factors along `axis` and factors along the others. */
function expand(node: Node, axis: Axis): Terms | undefined {
  if (!hasAxis(node.axes, axis)) return [{ left: ONE, right: node }];
  if (node.axes.length === 1) return [{ left: node, right: ONE }];
  if (!["neg", "add", "sub", "mul"].includes(node.op)) return undefined;
  const [a, b] = node.args.map((arg) => expand(arg, axis));
  if (node.op === "neg") return a && negated(a);
  if (!a || !b) return undefined;
  if (node.op !== "mul") return merged([...a, ...(node.op === "sub" ? negated(b) : b)]);
  return merged(a.flatMap((x) => b.map((y) => ({ left: mul(x.left, y.left), right: mul(x.right, y.right) }))));
}

/** The blocks at one offset have the same axes in all rows. */
export function separate({ rows }: LeastSquares): SeparatedRow[] {
  const blocks = rows.map(({ jacobian }) => jacobian.filter(({ value }) => value !== ZERO));
  const expansions = new Map<JacobianBlock, Terms | undefined>();
  for (const block of blocks.flat()) {
    expansions.set(block, block.axes.length > 1 ? expand(block.value, block.axes[0]) : undefined);
  }
  const whole = new Set(blocks.flat().flatMap((block) => (expansions.get(block) ? [] : [block.offset])));
  const separated = (block: JacobianBlock): SeparatedBlock => {
    const { offset, axes, value } = block;
    if (whole.has(offset)) return { offset, axes: { left: axes, right: [] }, terms: [{ left: value, right: ONE }] };
    return { offset, axes: { left: axes.slice(0, 1), right: axes.slice(1) }, terms: expansions.get(block) as Terms };
  };
  return rows.map(({ target }, i) => ({ blocks: blocks[i].map(separated), target }));
}
