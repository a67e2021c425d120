/**
 * Complex numbers on top of real graphs. The imaginary unit is one more leaf, so arithmetic and the derivatives of
 * analytic functions need nothing new. `splitComplex` then takes the leaf out again.
 */
import {
  add,
  choose,
  cos,
  div,
  exp,
  gate,
  log,
  mul,
  neg,
  ONE,
  scalar,
  sin,
  sqrt,
  square,
  step,
  sub,
  unary,
  ZERO,
} from "./build.ts";
import type { Node } from "./node.ts";
import { fold, withArgs } from "./walk.ts";

export const IMAGINARY: Node = scalar("1j");

export interface Complex {
  readonly re: Node;
  readonly im: Node;
}

export const joinComplex = ({ re, im }: Complex): Node => add(re, mul(IMAGINARY, im));

export const squaredModulus = ({ re, im }: Complex): Node => add(square(re), square(im));

/** In (−π, π], and 0 at 0. Each branch is smooth where it is taken, so only the negative real axis is a jump. */
export function phase(z: Complex): Node {
  const { re, im } = z;
  const modulus = sqrt(squaredModulus(z));
  const halfAngle = (side: Node): Node => mul(2, unary("atan", div(im, add(modulus, side))));
  const halfTurn = mul(Math.PI, sub(1, mul(2, step(neg(im)))));
  return choose(step(neg(re)), sub(halfTurn, halfAngle(neg(re))), gate(step(modulus), halfAngle(re)));
}

const real = (re: Node): Complex => ({ re, im: ZERO });
const timesI = ({ re, im }: Complex): Complex => ({ re: neg(im), im: re });
const overI = ({ re, im }: Complex): Complex => ({ re: im, im: neg(re) });
const polar = (length: Node, angle: Node): Complex => ({ re: mul(length, cos(angle)), im: mul(length, sin(angle)) });

const product = (a: Complex, b: Complex): Complex => ({
  re: sub(mul(a.re, b.re), mul(a.im, b.im)),
  im: add(mul(a.re, b.im), mul(a.im, b.re)),
});

function quotient(a: Complex, b: Complex): Complex {
  const [{ re, im }, divisor] =
    b.im === ZERO ? [a, b.re] : [product(a, { re: b.re, im: neg(b.im) }), squaredModulus(b)];
  return { re: div(re, divisor), im: div(im, divisor) };
}

const exponential = ({ re, im }: Complex): Complex => polar(exp(re), im);
const logarithm = (z: Complex): Complex => ({ re: mul(0.5, log(squaredModulus(z))), im: phase(z) });
const sinh = ({ re, im }: Complex): Complex => ({
  re: mul(unary("sinh", re), cos(im)),
  im: mul(unary("cosh", re), sin(im)),
});
const cosh = ({ re, im }: Complex): Complex => ({
  re: mul(unary("cosh", re), cos(im)),
  im: mul(unary("sinh", re), sin(im)),
});

/** cosh z / cosh(re z), which does not overflow. */
const coshRatio = ({ re, im }: Complex): Complex => ({ re: cos(im), im: mul(unary("tanh", re), sin(im)) });
const tanh = (z: Complex): Complex =>
  quotient({ re: mul(unary("tanh", z.re), cos(z.im)), im: sin(z.im) }, coshRatio(z));

/** Roots, powers and logarithms take the principal branch. */
const RULES: Partial<Record<Node["op"], (a: Complex, b: Complex) => Complex>> = {
  neg: ({ re, im }) => ({ re: neg(re), im: neg(im) }),
  add: (a, b) => ({ re: add(a.re, b.re), im: add(a.im, b.im) }),
  sub: (a, b) => ({ re: sub(a.re, b.re), im: sub(a.im, b.im) }),
  mul: product,
  div: quotient,
  gate: (a, b) => ({ re: gate(a.re, b.re), im: gate(a.re, b.im) }),
  pow: (a, b) => exponential(product(b, logarithm(a))),
  sqrt: (z) => polar(sqrt(sqrt(squaredModulus(z))), mul(0.5, phase(z))),
  exp: exponential,
  log: logarithm,
  sin: (z) => overI(sinh(timesI(z))),
  cos: (z) => cosh(timesI(z)),
  tan: (z) => overI(tanh(timesI(z))),
  sinh,
  cosh,
  tanh,
  sech: (z) => quotient(real(unary("sech", z.re)), coshRatio(z)),
};

export const takesComplex = (op: Node["op"]): boolean => op in RULES;

/** The real and imaginary parts. Only operations that `takesComplex` may have complex operands. */
export function splitComplex(root: Node): Complex {
  return fold<Complex>([root], (node, args) => {
    if (node === IMAGINARY) return { re: ZERO, im: ONE };
    if (args.every(({ im }) => im === ZERO))
      return real(
        withArgs(
          node,
          args.map(({ re }) => re),
        ),
      );
    const rule = RULES[node.op];
    if (!rule) throw new Error(`${node.op} has no complex form`);
    return rule(args[0], args[1]);
  })[0];
}
