/** Symbolic differentiation. One table of local derivatives serves forward and reverse mode. */
import {
  add,
  coordinate,
  cos,
  div,
  exp,
  field,
  gate,
  log,
  mul,
  neg,
  ONE,
  pow,
  sin,
  square,
  sub,
  sum,
  tanh,
  unary,
  ZERO,
} from "./build.ts";
import { type BinaryOp, hasAxis, type Node, type UnaryOp } from "./node.ts";
import { fold, topologicalOrder } from "./walk.ts";

/** dy/da, given the operand a and the result y. */
const UNARY_RULES: Record<UnaryOp, (a: Node, y: Node) => Node> = {
  neg: () => neg(1),
  abs: (a) => unary("sign", a),
  sign: () => ZERO,
  step: () => ZERO,
  floor: () => ZERO,
  sqrt: (_, y) => div(0.5, y),
  exp: (_, y) => y,
  log: (a) => div(1, a),
  sin: (a) => cos(a),
  cos: (a) => neg(sin(a)),
  tan: (_, y) => add(1, square(y)),
  tanh: (_, y) => sub(1, square(y)),
  sinh: (a) => unary("cosh", a),
  cosh: (a) => unary("sinh", a),
  sech: (a, y) => neg(mul(y, tanh(a))),
  atan: (a) => div(1, add(1, square(a))),
  erf: (a) => mul(2 / Math.sqrt(Math.PI), exp(neg(square(a)))),
};

const exceeds = (a: Node, b: Node): Node => mul(0.5, add(1, unary("sign", sub(a, b))));

type BinaryRule = (a: Node, b: Node, y: Node) => Node;

/** dy/da and dy/db. */
const BINARY_RULES: Record<BinaryOp, readonly [BinaryRule, BinaryRule]> = {
  add: [() => ONE, () => ONE],
  sub: [() => ONE, () => neg(1)],
  mul: [(_, b) => b, (a) => a],
  div: [(_, b) => div(1, b), (_, b, y) => neg(mul(y, div(1, b)))],
  pow: [(a, b) => mul(b, pow(a, sub(b, 1))), (a, _, y) => mul(y, log(a))],
  min: [(a, b) => exceeds(b, a), (a, b) => exceeds(a, b)],
  max: [(a, b) => exceeds(a, b), (a, b) => exceeds(b, a)],
  gate: [(_, b) => b, (a) => a],
};

function partial(node: Node, operand: number): Node {
  const [a, b] = node.args;
  if (node.op === "sum") return ONE;
  if (node.op === "entry" || node.op === "locate") return ZERO;
  return b ? BINARY_RULES[node.op as BinaryOp][operand](a, b, node) : UNARY_RULES[node.op as UnaryOp](a, node);
}

/** Forward mode: the change of each root when every leaf changes by `seed(leaf)`. */
export function tangents(roots: readonly Node[], seed: (leaf: Node) => Node | undefined): Node[] {
  return fold<Node>(roots, (node, changes) => {
    if (changes.length === 0) return seed(node) ?? ZERO;
    if (node.op === "sum") return sum(node.axis, changes[0]);
    if (node.op === "gate") return add(gate(changes[0], node.args[1]), gate(node.args[0], changes[1]));
    return add(...changes.map((change, i) => (change === ZERO ? ZERO : mul(partial(node, i), change))));
  });
}

/** The partial derivative by one leaf; all other leaves, fields included, stay fixed. */
export function derivative(root: Node, leaf: Node): Node {
  return tangents([root], (node) => (node === leaf ? ONE : undefined))[0];
}

/** The total derivative along a coordinate: fields vary in space too. */
export function spatialDerivative(root: Node, index: number): Node {
  const x = coordinate(index);
  return tangents([root], (leaf) => {
    if (leaf.op === "field") return field(leaf.name, [...leaf.along, index]);
    return leaf === x ? ONE : undefined;
  })[0];
}

/**
 * Reverse mode, sample by sample: `factor` times the derivative of a root without axes by each entry of each leaf.
 * A result may lack some of its leaf's axes; it is then the same along them.
 */
export function gradients(root: Node, leaves: readonly Node[], factor: Node = ONE): Node[] {
  const order = topologicalOrder([root]);
  const active = new Set(leaves);
  for (const node of order) if (node.args.some((arg) => active.has(arg))) active.add(node);

  const adjoints = new Map([[root, factor]]);
  // A node that counts only through gates may be NaN where they are shut. Its adjoint is 0 there, and must gate in turn.
  const ungated = new Set([root]);
  for (const node of order.reverse()) {
    const adjoint = adjoints.get(node);
    if (!adjoint) continue;
    node.args.forEach((arg, i) => {
      if (!active.has(arg)) return;
      const isBehindGate = node.op === "gate" && i === 1;
      const local = partial(node, i);
      if (local === ZERO) return;
      if (ungated.has(node) && !isBehindGate) ungated.add(arg);
      const product = isBehindGate ? gate(local, adjoint) : (ungated.has(node) ? mul : gate)(adjoint, local);
      const broadcast = node.axes.filter((axis) => !hasAxis(arg.axes, axis));
      const share = broadcast.reduce((total, axis) => sum(axis, total), product);
      adjoints.set(arg, add(adjoints.get(arg) ?? ZERO, share));
    });
  }
  return leaves.map((leaf) => adjoints.get(leaf) ?? ZERO);
}
