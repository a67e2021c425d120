/** Constructors for graphs. Each simplifies a little, which is what keeps high derivatives small. */
import { BINARY, LOOKUP, UNARY } from "./arithmetic.ts";
import { type Axis, type BinaryOp, hasAxis, intern, type Node, type Table, type UnaryOp, unionOfAxes } from "./node.ts";

export type Operand = Node | number;

export const constant = (value: number): Node => intern({ op: "constant", value: value === 0 ? 0 : value }, [], []);
export const scalar = (name: string): Node => intern({ op: "scalar", name }, [], []);
export const column = (name: string): Node => intern({ op: "column", name }, [], []);

export function slice(name: string, offset: number, axes: readonly Axis[]): Node {
  return intern({ op: "slice", name, offset }, [], unionOfAxes([], axes));
}

export function field(name: string, along: readonly number[] = []): Node {
  return intern({ op: "field", name, along: along.toSorted((a, b) => a - b) }, [], []);
}

export const ZERO: Node = constant(0);
export const ONE: Node = constant(1);
export const TIME: Node = scalar("t");

/** Coordinates count from 0 in code and from 1 in names. */
export const coordinateName = (index: number): string => `x${index + 1}`;
export const coordinate = (index: number): Node => column(coordinateName(index));
export const coordinates = (dimension: number): Node[] => Array.from({ length: dimension }, (_, i) => coordinate(i));

const lift = (operand: Operand): Node => (typeof operand === "number" ? constant(operand) : operand);

function combine(op: BinaryOp, a: Node, b: Node): Node {
  if (a.op === "constant" && b.op === "constant") return constant(BINARY[op](a.value, b.value));
  return intern({ op }, [a, b], unionOfAxes(a.axes, b.axes));
}

/** One order for a ∘ b and b ∘ a, with a constant first. */
function commute(op: BinaryOp, a: Node, b: Node): Node {
  const swap = a.op !== "constant" && (b.op === "constant" || b.hash < a.hash);
  return swap ? combine(op, b, a) : combine(op, a, b);
}

/** A node as a number times the rest. */
export function splitFactor(node: Node): [number, Node] {
  if (node.op === "constant") return [node.value, ONE];
  if (node.op === "neg") return [-1, node.args[0]];
  if (node.op === "mul" && node.args[0].op === "constant") return [node.args[0].value, node.args[1]];
  return [1, node];
}

function scale(factor: number, node: Node): Node {
  const [inner, rest] = splitFactor(node);
  const total = factor * inner;
  if (total === 0 || rest === ONE) return constant(total);
  if (total === 1) return rest;
  return total === -1 ? intern({ op: "neg" }, [rest], rest.axes) : combine("mul", constant(total), rest);
}

function addSigned(a: Node, sign: 1 | -1, b: Node): Node {
  if (b === ZERO) return a;
  if (a === ZERO) return scale(sign, b);
  const [factorA, restA] = splitFactor(a);
  const [factorB, restB] = splitFactor(b);
  if (restA === restB) return scale(factorA + sign * factorB, restA);
  if (b.op === "neg") return addSigned(a, sign === 1 ? -1 : 1, restB);
  if (sign === -1) return combine("sub", a, b);
  return a.op === "neg" ? combine("sub", b, restA) : commute("add", a, b);
}

function multiply(a: Node, b: Node): Node {
  if (a.op === "constant") return scale(a.value, b);
  if (b.op === "constant") return scale(b.value, a);
  if (a.op === "neg") return neg(multiply(a.args[0], b));
  if (b.op === "neg") return neg(multiply(a, b.args[0]));
  return commute("mul", a, b);
}

export const neg = (a: Operand): Node => scale(-1, lift(a));
export const sub = (a: Operand, b: Operand): Node => addSigned(lift(a), -1, lift(b));
export const add = (...terms: Operand[]): Node => terms.reduce<Node>((a, b) => addSigned(a, 1, lift(b)), ZERO);
export const mul = (...factors: Operand[]): Node => factors.reduce<Node>((a, b) => multiply(a, lift(b)), ONE);
export const square = (a: Operand): Node => mul(a, a);
export const min = (a: Operand, b: Operand): Node => commute("min", lift(a), lift(b));
export const max = (a: Operand, b: Operand): Node => commute("max", lift(a), lift(b));

export function div(numerator: Operand, denominator: Operand): Node {
  const [a, b] = [lift(numerator), lift(denominator)];
  if (a.op === "constant" && b.op === "constant") return combine("div", a, b);
  if (a === ZERO) return ZERO;
  // Steps are often written as x/abs(x). These forms have a value where x is 0.
  const [[factorA, restA], [factorB, restB]] = [splitFactor(a), splitFactor(b)];
  if (restA === restB) return constant(factorA / factorB);
  if (restB.op === "abs" && restB.args[0] === restA) return scale(factorA / factorB, unary("sign", restA));
  if (restA.op === "abs" && restA.args[0] === restB) return scale(factorA / factorB, unary("sign", restB));
  return b.op === "constant" ? scale(1 / b.value, a) : combine("div", a, b);
}

const LARGEST_UNROLLED_POWER = 1024;

export function pow(base: Operand, exponent: Operand): Node {
  const [a, b] = [lift(base), lift(exponent)];
  if (a.op === "constant" || b.op !== "constant") return combine("pow", a, b);
  const power = b.value;
  if (power === 0.5) return sqrt(a);
  if (!Number.isInteger(power) || Math.abs(power) > LARGEST_UNROLLED_POWER) return combine("pow", a, b);
  if (power < 0) return pow(div(1, a), -power);
  if (power === 0) return ONE;
  return mul(square(pow(a, Math.floor(power / 2))), power % 2 === 1 ? a : ONE);
}

export function unary(op: UnaryOp, operand: Operand): Node {
  const a = lift(operand);
  if (op === "neg") return neg(a);
  return a.op === "constant" ? constant(UNARY[op](a.value)) : intern({ op }, [a], a.axes);
}

/** a·b, but 0 wherever a is 0, even if b is infinite or not a number there. */
export function gate(first: Operand, second: Operand): Node {
  const [a, b] = [lift(first), lift(second)];
  if (a === ZERO) return ZERO;
  const isProduct = a.op === "constant" || (b.op === "constant" && Number.isFinite(b.value));
  return isProduct ? mul(a, b) : combine("gate", a, b);
}

/** The condition is 1 or 0. The branch that is not taken has no effect, whatever its value. */
export function choose(condition: Node, then: Operand, otherwise: Operand): Node {
  return add(gate(condition, then), gate(sub(1, condition), otherwise));
}

export function entry(table: Table, index: Node): Node {
  if (index.op === "constant") return constant(LOOKUP.entry(table.values, index.value));
  return intern({ op: "entry", table }, [index], index.axes);
}

/** A constant beyond the table stays in the graph, where the check of ranges will find it. */
export function locate(table: Table, a: Node): Node {
  const { values } = table;
  const isWithin = a.op === "constant" && a.value >= values[0] && a.value <= values[values.length - 1];
  return isWithin ? constant(LOOKUP.locate(values, a.value)) : intern({ op: "locate", table }, [a], a.axes);
}

const BINARY_BUILDERS: Record<BinaryOp, (a: Operand, b: Operand) => Node> = { add, sub, mul, div, pow, min, max, gate };
export const binary = (op: BinaryOp, a: Operand, b: Operand): Node => BINARY_BUILDERS[op](a, b);

export const abs = (a: Operand): Node => unary("abs", a);
/** 1 where the operand is positive, and otherwise 0. */
export const step = (a: Operand): Node => unary("step", a);
export const sqrt = (a: Operand): Node => unary("sqrt", a);
export const exp = (a: Operand): Node => unary("exp", a);
export const log = (a: Operand): Node => unary("log", a);
export const sin = (a: Operand): Node => unary("sin", a);
export const cos = (a: Operand): Node => unary("cos", a);
export const tanh = (a: Operand): Node => unary("tanh", a);

/** Sums over an axis. Factors that do not vary along it are taken out. */
export function sum(axis: Axis, a: Node): Node {
  if (!hasAxis(a.axes, axis)) return mul(axis.size, a);
  if (a.op === "neg") return neg(sum(axis, a.args[0]));
  if (a.op === "mul") {
    const [left, right] = a.args;
    if (!hasAxis(left.axes, axis)) return mul(left, sum(axis, right));
    if (!hasAxis(right.axes, axis)) return mul(right, sum(axis, left));
  }
  const remaining = a.axes.filter(({ name }) => name !== axis.name);
  return intern({ op: "sum", axis }, [a], remaining);
}
