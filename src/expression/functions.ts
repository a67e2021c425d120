/** The functions that take the values of their arguments. */
import { abs, add, binary, div, mul, neg, ONE, pow, sqrt, step, sub, unary, ZERO } from "../graph/build.ts";
import { type Complex, joinComplex, phase, squaredModulus, takesComplex } from "../graph/complex.ts";
import type { Node, UnaryOp } from "../graph/node.ts";
import type { Bindings, Scope } from "./scope.ts";
import { faultAt, type SyntaxOf } from "./syntax.ts";

/** Keeps the derivatives of a modulus finite where a complex field is 0. It adds 1e-50 there. */
const MODULUS_FLOOR = 1e-100;

function modulus(z: Complex): Node {
  if (z.im === ZERO || z.re === ZERO) return abs(add(z.re, z.im));
  return sqrt(add(squaredModulus(z), MODULUS_FLOOR));
}

/** An even power of a modulus needs no root. */
export function power(base: Node, exponent: Node): Node {
  const radicand = base.op === "sqrt" ? base.args[0] : ZERO;
  const [floor, squared] = radicand.op === "add" ? radicand.args : [];
  const isModulus = floor?.op === "constant" && floor.value === MODULUS_FLOOR;
  const isEven = exponent.op === "constant" && exponent.value % 2 === 0;
  return isModulus && isEven ? pow(squared, exponent.value / 2) : pow(base, exponent);
}

/** In pairs, so that a derivative by one of many operands passes through few nodes. */
export function extremum(name: "min" | "max", operands: readonly Node[]): Node {
  if (operands.length === 1) return operands[0];
  const half = Math.ceil(operands.length / 2);
  return binary(name, extremum(name, operands.slice(0, half)), extremum(name, operands.slice(half)));
}

const OF_PARTS: Readonly<Record<string, (z: Complex) => Node>> = {
  re: ({ re }) => re,
  im: ({ im }) => im,
  conj: ({ re, im }) => joinComplex({ re, im: neg(im) }),
  abs: modulus,
  arg: phase,
};

function heaviside(a: Node, atZero: Node | undefined): Node {
  if (!atZero) return mul(0.5, add(ONE, unary("sign", a)));
  return add(mul(sub(1, atZero), step(a)), mul(atZero, sub(1, step(neg(a)))));
}

export function compileFunction(scope: Scope, { name, args }: SyntaxOf<"call">, bindings: Bindings): Node {
  const values = args.map((arg) => scope.compile(arg, bindings));
  if (Object.hasOwn(OF_PARTS, name)) return OF_PARTS[name](scope.split(values[0], args[0].place));
  if (name === "integral") {
    const { re, im } = scope.split(values[0], args[0].place);
    return joinComplex({ re: scope.integrals.leafOf(re), im: scope.integrals.leafOf(im) });
  }
  const table = scope.names.tables.get(name);
  if (!table && takesComplex(name as UnaryOp)) return unary(name as UnaryOp, values[0]);
  const operands = values.map((value, k) => scope.real(value, args[k].place));
  if (table) return table(operands);
  const [a, b] = operands;
  if (name === "min" || name === "max") return extremum(name, operands);
  if (name === "heaviside") return heaviside(a, b);
  if (name !== "mod") return unary(name as UnaryOp, a);
  if (b === ZERO) throw faultAt(args[1].place, "this divides by zero");
  return sub(a, mul(b, unary("floor", div(a, b))));
}
