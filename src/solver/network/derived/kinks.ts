/**
 * Kinks and jumps, smoothed as diffusion smooths them. Samples never land on a kink, so the residual would miss the
 * delta function in its second derivative, and the kink would stay for ever.
 */
import { add, div, exp, log, max, mul, neg, square, sub, unary } from "../../../graph/build.ts";
import type { Node } from "../../../graph/node.ts";

type Smoothing = (operands: readonly Node[], width: Node) => Node;

/** The mean of sign(z + width·ξ) over a standard normal ξ. */
const meanSign = (z: Node, width: Node): Node => unary("erf", div(z, mul(Math.SQRT2, width)));

/** The same of |z + width·ξ|: Bachelier's price of a straddle. */
function meanAbs(z: Node, width: Node): Node {
  const bell = exp(neg(square(div(z, mul(Math.SQRT2, width)))));
  return add(mul(z, meanSign(z, width)), mul(Math.sqrt(2 / Math.PI), width, bell));
}

/**
 * Of more than two operands it is log-sum-exp, the mean under Gumbel noise. The shift keeps exp in range and, being
 * whole, has no derivative, so a Laplacian costs O(d).
 */
function meanMax(operands: readonly Node[], width: Node): Node {
  const [a, b] = operands;
  if (operands.length === 2) return mul(0.5, add(a, b, meanAbs(sub(a, b), width)));
  const scaled = operands.map((operand) => mul(operand, div(1, width)));
  const shift = unary("floor", scaled.reduce(max));
  return mul(width, add(shift, log(add(...scaled.map((value) => exp(sub(value, shift)))))));
}

export const SMOOTHINGS: Partial<Record<Node["op"], Smoothing>> = {
  abs: ([z], width) => meanAbs(z, width),
  sign: ([z], width) => meanSign(z, width),
  step: ([z], width) => mul(0.5, add(1, meanSign(z, width))),
  max: meanMax,
  min: (operands, width) => neg(meanMax(operands.map(neg), width)),
};

/** The quantity that is zero at the kink, or at one of them. */
export const gapOf = ([a, b]: readonly Node[]): Node => (b ? sub(a, b) : a);
