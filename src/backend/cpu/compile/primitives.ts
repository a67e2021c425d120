import type { BinaryOp, UnaryOp } from "../../../graph/node.ts";
import { type Code, simd, type VectorOp, ZEROS } from "../wasm/instructions.ts";
import { circular, exp, log, sech, tanh } from "./elementary.ts";
import type { HostFunction } from "./host.ts";
import type { Lanes } from "./lanes.ts";

interface Primitive {
  /** About how many simple vector operations it is worth. */
  readonly cost: number;
  emit(lanes: Lanes, ...args: Code[]): Code;
}

const native = (op: VectorOp, cost = 1): Primitive => ({ cost, emit: (_, ...args) => simd(op, ...args) });
const hosted = (name: HostFunction): Primitive => ({
  cost: 100,
  emit: (lanes, ...args) => lanes.callHost(name, ...args),
});
const angular = (name: "sin" | "cos" | "tan"): Primitive => ({
  cost: 30,
  emit: (lanes, x) => circular(lanes, name, x),
});

function sign(lanes: Lanes, x: Code): Code {
  const signedOne = simd("or", lanes.constant(1), simd("xor", x, simd("abs", x)));
  return simd("select", signedOne, x, simd("gt", simd("abs", x), ZEROS));
}

/** Only a zero is less than the least double in size, so a NaN passes. */
function gate(lanes: Lanes, a: Code, b: Code): Code {
  return simd("select", ZEROS, simd("mul", a, b), simd("lt", simd("abs", a), lanes.constant(Number.MIN_VALUE)));
}

/** The vector code of each operation of a graph. */
export const PRIMITIVES: Record<UnaryOp | BinaryOp, Primitive> = {
  neg: native("neg"),
  abs: native("abs"),
  sign: { cost: 6, emit: sign },
  step: { cost: 12, emit: (lanes, x) => simd("max", sign(lanes, x), ZEROS) },
  floor: native("floor"),
  sqrt: native("sqrt", 12),
  exp: { cost: 25, emit: exp },
  log: { cost: 30, emit: log },
  sin: angular("sin"),
  cos: angular("cos"),
  tan: angular("tan"),
  tanh: { cost: 30, emit: tanh },
  sinh: hosted("sinh"),
  cosh: hosted("cosh"),
  sech: { cost: 30, emit: sech },
  atan: hosted("atan"),
  erf: hosted("erf"),
  add: native("add"),
  sub: native("sub"),
  mul: native("mul"),
  div: native("div", 8),
  pow: hosted("pow"),
  min: native("min", 6),
  max: native("max", 6),
  gate: { cost: 4, emit: gate },
};
