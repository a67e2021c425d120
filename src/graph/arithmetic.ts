/** What each primitive means on plain numbers. Backends are tested against these tables. */
import { intervalAt } from "../maths/curve.ts";
import { erf } from "../maths/erf.ts";
import type { BinaryOp, UnaryOp } from "./node.ts";

export const UNARY: Record<UnaryOp, (a: number) => number> = {
  neg: (a) => -a,
  abs: Math.abs,
  sign: Math.sign,
  step: (a) => Math.max(Math.sign(a), 0),
  floor: Math.floor,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  tanh: Math.tanh,
  sinh: Math.sinh,
  cosh: Math.cosh,
  sech: (a) => 1 / Math.cosh(a),
  atan: Math.atan,
  erf,
};

export const BINARY: Record<BinaryOp, (a: number, b: number) => number> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow: (a, b) => a ** b,
  min: Math.min,
  max: Math.max,
  gate: (a, b) => (a === 0 ? 0 : a * b),
};

export const LOOKUP: Record<"entry" | "locate", (values: Float64Array, a: number) => number> = {
  entry: (values, index) => values[index],
  locate: (values, a) => Math.min(intervalAt(values, a), values.length - 2),
};
