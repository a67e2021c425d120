/** Lowers the per-sample part of a graph to a tensor program. */
import { type BinaryOp, hasAxis, type Node, type NodeOf, sizeOf, type Table, type UnaryOp } from "../../graph/node.ts";
import { topologicalOrder } from "../../graph/walk.ts";
import type { Program } from "./program.ts";
import {
  addExponents,
  atCommonScale,
  exponentValue,
  LARGEST_EXPONENT,
  type Scaled,
  scaled,
  scaledExp,
  unscaled,
} from "./scaled.ts";
import { atan, cos, sin } from "./trigonometry.ts";
import type { Value } from "./value.ts";

type UnaryRule = (p: Program, a: Scaled) => Scaled;
type BinaryRule = (p: Program, a: Scaled, b: Scaled) => Scaled;

/** A rule for a function that needs its operand as a plain number. */
function plain(apply: (p: Program, x: Value) => Value): UnaryRule {
  return (p, a) => scaled(apply(p, unscaled(p, a)));
}

const times = (p: Program, a: Scaled, factor: Value): Scaled => ({ ...a, mantissa: p.mul(a.mantissa, factor) });

/** cosh x / exp |x|, which lies between 1/2 and 1. */
const coshRatio = (p: Program, x: Value): Value => p.mul(p.add(p.map("exp", p.mul(p.map("abs", x), -2)), 1), 0.5);

const UNARY_RULES: Record<UnaryOp, UnaryRule> = {
  neg: (p, a) => ({ ...a, mantissa: p.map("neg", a.mantissa) }),
  abs: (p, a) => ({ ...a, mantissa: p.map("abs", a.mantissa) }),
  // WebAssembly's own sign takes small numbers for zero.
  sign: (p, a) => scaled(p.sub(p.map("step", a.mantissa), p.map("step", p.map("neg", a.mantissa)))),
  step: (p, a) => scaled(p.map("step", a.mantissa)),
  floor: plain((p, x) => p.map("floor", x)),
  sqrt: (p, a) => ({ mantissa: p.map("sqrt", a.mantissa), exponent: addExponents(new Map(), 0.5, a.exponent) }),
  exp: (p, a) => scaledExp(p, unscaled(p, a)),
  log: (p, a) => {
    const logarithm = p.map("log", a.mantissa);
    return scaled(a.exponent.size === 0 ? logarithm : p.add(logarithm, exponentValue(p, a.exponent)));
  },
  sin: plain(sin),
  cos: plain(cos),
  tan: plain((p, x) => p.div(sin(p, x), cos(p, x))),
  tanh: plain((p, x) => p.map("tanh", x)),
  sinh: (p, a) => times(p, UNARY_RULES.cosh(p, a), p.map("tanh", unscaled(p, a))),
  cosh: (p, a) => {
    const x = unscaled(p, a);
    return times(p, scaledExp(p, p.map("abs", x)), coshRatio(p, x));
  },
  sech: (p, a) => {
    const x = unscaled(p, a);
    return times(p, scaledExp(p, p.map("neg", p.map("abs", x))), p.div(1, coshRatio(p, x)));
  },
  atan: plain(atan),
  erf: plain((p, x) => p.map("erf", x)),
};

/** Where it is shut, the exponent is zero's too: a large one would drown whatever is added. */
function gate(p: Program, a: Scaled, b: Scaled): Scaled {
  const mantissa = p.unlessZero(a.mantissa, p.mul(a.mantissa, b.mantissa));
  if (b.exponent.size === 0) return { mantissa, exponent: a.exponent };
  const open = p.reduce("max", p.map("abs", a.mantissa), a.mantissa.axes);
  const exponent = p.sub(p.unlessZero(open, p.add(exponentValue(p, b.exponent), LARGEST_EXPONENT)), LARGEST_EXPONENT);
  return { mantissa, exponent: addExponents(a.exponent, 1, new Map([[exponent, 1]])) };
}

const BINARY_RULES: Record<BinaryOp, BinaryRule> = {
  add: (p, a, b) => atCommonScale(p, a, b, p.add),
  sub: (p, a, b) => atCommonScale(p, a, b, p.sub),
  mul: (p, a, b) => ({ mantissa: p.mul(a.mantissa, b.mantissa), exponent: addExponents(a.exponent, 1, b.exponent) }),
  div: (p, a, b) => ({ mantissa: p.div(a.mantissa, b.mantissa), exponent: addExponents(a.exponent, -1, b.exponent) }),
  pow: (p, a, b) => {
    const power = unscaled(p, b);
    if (a.exponent.size === 0 || power.axes.length > 0) return scaled(p.pairwise("pow", unscaled(p, a), power));
    return scaled(p.pairwise("pow", a.mantissa, power), p.mul(exponentValue(p, a.exponent), power));
  },
  min: (p, a, b) => atCommonScale(p, a, b, (x, y) => p.pairwise("minimum", x, y)),
  max: (p, a, b) => atCommonScale(p, a, b, (x, y) => p.pairwise("maximum", x, y)),
  gate,
};

/** With fewer rows than this, setting a matrix product up costs more than multiplying and adding. */
const FEWEST_MATRIX_ROWS = 4;

/** A sum over a layer's weights times its inputs is a matrix product. */
function lowerSum(p: Program, { axis, args: [term] }: NodeOf<"sum">, lowered: (node: Node) => Scaled): Scaled {
  const { mantissa, exponent } = lowered(term);
  const factors = term.op === "mul" ? term.args : [];
  const matrix = factors.find(({ axes, perSample }) => !perSample && axes.length === 2 && hasAxis(axes, axis));
  const vector = factors.find(({ axes, perSample }) => perSample && axes.length === 1 && hasAxis(axes, axis));
  if (!matrix || !vector || sizeOf(matrix.axes) < FEWEST_MATRIX_ROWS * axis.size) {
    return { mantissa: p.reduce("sum", mantissa, [axis]), exponent };
  }
  return { mantissa: p.contract(lowered(matrix).mantissa, lowered(vector).mantissa), exponent };
}

/** Bisection, with the same steps for every sample. A NaN ends in the first interval. */
function locate(p: Program, table: Table, x: Value): Value {
  let below = p.filled(0, x);
  for (let count = table.values.length - 1; count > 1; count = Math.ceil(count / 2)) {
    const half = Math.floor(count / 2);
    below = p.add(below, p.mul(p.atLeast(x, p.gather(table, p.add(below, half))), half));
  }
  return below;
}

/** `inputs` has the columns, and every sample-independent node that is a root or an operand of a per-sample one. */
export function lower(p: Program, roots: readonly Node[], inputs: ReadonlyMap<Node, Scaled>): Scaled[] {
  const values = new Map(inputs);
  const lowered = (node: Node): Scaled => values.get(node) as Scaled;
  for (const node of topologicalOrder(roots)) {
    if (!node.perSample || values.has(node)) continue;
    const [a, b] = node.args.map(lowered);
    if (node.op === "field") throw new Error(`the field ${node.name} has no values`);
    if (node.op === "sum") values.set(node, lowerSum(p, node, lowered));
    else if (node.op === "entry") values.set(node, scaled(p.gather(node.table, a.mantissa)));
    else if (node.op === "locate") values.set(node, scaled(locate(p, node.table, unscaled(p, a))));
    else values.set(node, b ? BINARY_RULES[node.op as BinaryOp](p, a, b) : UNARY_RULES[node.op as UnaryOp](p, a));
  }
  return roots.map(lowered);
}
