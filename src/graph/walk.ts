import { binary, entry, locate, sum, unary } from "./build.ts";
import type { BinaryOp, Node, NodeOf, UnaryOp } from "./node.ts";

/** Every node under the roots, once, operands first. The order depends on the structure alone. */
export function topologicalOrder(roots: readonly Node[]): Node[] {
  const order = new Set<Node>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    const pending = node.args.find((arg) => !order.has(arg));
    if (pending) {
      stack.push(pending);
    } else {
      order.add(node);
      stack.pop();
    }
  }
  return [...order];
}

/** Computes a value for every node from the values of its operands, and returns those of the roots. */
export function fold<Value>(roots: readonly Node[], visit: (node: Node, args: Value[]) => Value): Value[] {
  const values = new Map<Node, Value>();
  const lookUp = (node: Node): Value => values.get(node) as Value;
  for (const node of topologicalOrder(roots)) values.set(node, visit(node, node.args.map(lookUp)));
  return roots.map(lookUp);
}

export function nodesOfKind<Op extends Node["op"]>(roots: readonly Node[], op: Op): NodeOf<Op>[] {
  return topologicalOrder(roots).filter((node): node is NodeOf<Op> => node.op === op);
}

/** The same operation on other operands. */
export function withArgs(node: Node, args: readonly Node[]): Node {
  if (args.every((arg, i) => arg === node.args[i])) return node;
  if (node.op === "sum") return sum(node.axis, args[0]);
  if (node.op === "entry") return entry(node.table, args[0]);
  if (node.op === "locate") return locate(node.table, args[0]);
  return args.length === 1 ? unary(node.op as UnaryOp, args[0]) : binary(node.op as BinaryOp, args[0], args[1]);
}

/** Rebuilds the roots with each leaf replaced by what `replace` returns for it, if anything. */
export function substitute(roots: readonly Node[], replace: (leaf: Node) => Node | undefined): Node[] {
  return fold<Node>(roots, (node, args) => (args.length === 0 ? (replace(node) ?? node) : withArgs(node, args)));
}

/** Any nodes, not only leaves. Within a replacement, the others are replaced too. */
export function replaceNodes(roots: readonly Node[], replacements: ReadonlyMap<Node, Node>): Node[] {
  const rebuilt = new Map<Node, Node>();
  const rebuild = (from: readonly Node[], isOutermost: boolean): Node[] =>
    fold<Node>(from, (node, args) => {
      const replacement = isOutermost ? replacements.get(node) : undefined;
      if (replacement) rebuilt.set(node, rebuild([replacement], false)[0]);
      return rebuilt.get(node) ?? withArgs(node, args);
    });
  return rebuild(roots, true);
}

export function replaceLeaf(root: Node, leaf: Node, value: Node): Node {
  return substitute([root], (node) => (node === leaf ? value : undefined))[0];
}
