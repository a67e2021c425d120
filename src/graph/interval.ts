/** Interval arithmetic (Moore, Interval Analysis, 1966): bounds on a graph while its leaves range over a box. */
import { BINARY, LOOKUP, UNARY } from "./arithmetic.ts";
import type { BinaryOp, Node, UnaryOp } from "./node.ts";
import { topologicalOrder } from "./walk.ts";

export type Interval = readonly [lower: number, upper: number];

const ANYTHING: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

export const middleOf = ([lower, upper]: Interval): number => (lower + upper) / 2;
export const pointBox = (point: readonly number[]): Interval[] => point.map((value) => [value, value]);

/** Rounding is not directed: the bounds hold to round-off. */
const hull = (...values: number[]): Interval =>
  values.some(Number.isNaN) ? ANYTHING : [Math.min(...values), Math.max(...values)];
const holds = ([lower, upper]: Interval, value: number): boolean => lower <= value && value <= upper;

type UnaryRule = (a: Interval, f: (a: number) => number) => Interval;

const monotone: UnaryRule = ([lower, upper], f) => hull(f(lower), f(upper));
const even: UnaryRule = (a, f) => hull(f(a[0]), f(a[1]), f(holds(a, 0) ? 0 : a[0]));
const ofPositive: UnaryRule = ([lower, upper], f) => hull(f(Math.max(lower, 0)), f(upper));

/** Whether the interval holds phase + k·period for some whole k. */
const meets = ([lower, upper]: Interval, phase: number, period: number): boolean =>
  Math.floor((upper - phase) / period) >= Math.ceil((lower - phase) / period);

const wave =
  (crest: number): UnaryRule =>
  (a, f) => {
    const [lower, upper] = monotone(a, f);
    return [meets(a, crest + Math.PI, 2 * Math.PI) ? -1 : lower, meets(a, crest, 2 * Math.PI) ? 1 : upper];
  };

const UNARY_RULES: Record<UnaryOp, UnaryRule> = {
  neg: monotone,
  abs: even,
  sign: monotone,
  step: monotone,
  floor: monotone,
  sqrt: ofPositive,
  exp: monotone,
  log: ofPositive,
  sin: wave(Math.PI / 2),
  cos: wave(0),
  tan: (a, f) => (meets(a, Math.PI / 2, Math.PI) ? ANYTHING : monotone(a, f)),
  tanh: monotone,
  sinh: monotone,
  cosh: even,
  sech: even,
  atan: monotone,
  erf: monotone,
};

type BinaryRule = (a: Interval, b: Interval, f: (a: number, b: number) => number) => Interval;

const corners: BinaryRule = (a, b, f) => hull(f(a[0], b[0]), f(a[0], b[1]), f(a[1], b[0]), f(a[1], b[1]));
const rising: BinaryRule = (a, b, f) => hull(f(a[0], b[0]), f(a[1], b[1]));
/** An infinite bound stands for finite numbers, so 0 times it is 0. */
const product: BinaryRule = (a, b) => corners(a, b, (x, y) => (x === 0 || y === 0 ? 0 : x * y));

function reciprocal([lower, upper]: Interval): Interval {
  if (lower < 0 && upper > 0) return ANYTHING;
  return [upper === 0 ? ANYTHING[0] : 1 / upper, lower === 0 ? ANYTHING[1] : 1 / lower];
}

const BINARY_RULES: Record<BinaryOp, BinaryRule> = {
  add: rising,
  sub: (a, b) => hull(a[0] - b[1], a[1] - b[0]),
  mul: product,
  div: (a, b, f) => product(a, reciprocal(b), f),
  pow: (a, b, f) =>
    a[0] < 0 && b[0] === b[1] && Number.isInteger(b[0]) ? ANYTHING : corners([Math.max(a[0], 0), a[1]], b, f),
  min: rising,
  max: rising,
  gate: product,
};

function entries(values: Float64Array, [lower, upper]: Interval): Interval {
  let [least, most] = [values[lower], values[lower]];
  for (let k = lower + 1; k <= upper; k++) [least, most] = [Math.min(least, values[k]), Math.max(most, values[k])];
  return [least, most];
}

function bound(node: Node, a: Interval, b: Interval): Interval {
  if (node.op === "entry") return entries(node.table.values, a);
  if (node.op === "locate") return monotone(a, (value) => LOOKUP.locate(node.table.values, value));
  if (node.op === "mul" && node.args[0] === node.args[1]) return even(a, (value) => value * value);
  const { op } = node;
  return b
    ? BINARY_RULES[op as BinaryOp](a, b, BINARY[op as BinaryOp])
    : UNARY_RULES[op as UnaryOp](a, UNARY[op as UnaryOp]);
}

/** For graphs without axes. The box has an interval for each of the variables, and any other leaf may be anything. */
export function boundsOf(roots: readonly Node[], variables: readonly Node[]): (box: readonly Interval[]) => Interval[] {
  const order = topologicalOrder(roots);
  const places = new Map(order.map((node, place) => [node, place]));
  const placeOf = (node: Node): number => places.get(node) as number;
  const operands = order.map(({ args }) => args.map(placeOf));
  const sides = order.map((node) => (node.args.length === 0 ? variables.indexOf(node) : -1));
  return (box) => {
    const bounds: Interval[] = [];
    for (const [place, node] of order.entries()) {
      const [a, b] = operands[place];
      if (node.op === "constant") bounds.push([node.value, node.value]);
      else bounds.push(a === undefined ? (box[sides[place]] ?? ANYTHING) : bound(node, bounds[a], bounds[b]));
    }
    return roots.map((root) => bounds[placeOf(root)]);
  };
}
