/**
 * A full quadratic plus ridge units c·softplus(w·z + b), as graphs. A function of a few directions needs a few units
 * in any dimension, and the quadratic takes up all other directions at once. The inputs z should be of unit size.
 */
import { add, div, exp, log, max, mul, neg, sub, sum, unary } from "../../graph/build.ts";
import type { Axis, Node } from "../../graph/node.ts";
import { COEFFICIENT, type Layout, leavesOf } from "./layout.ts";
import type { ParameterBlock } from "./network.ts";

/** log(1 + eᵃ) and its first three derivatives. The shift keeps exp in range and, being whole, has no derivative. */
export function softplus(a: Node): [Node, Node, Node, Node] {
  const shift = max(unary("floor", a), 0);
  const [off, on] = [exp(neg(shift)), exp(sub(a, shift))];
  const share = div(1, add(off, on));
  const [slope, rest] = [mul(on, share), mul(off, share)];
  const bend = mul(slope, rest);
  return [add(shift, log(add(off, on))), slope, bend, mul(bend, sub(rest, slope))];
}

export const innerProduct = (a: readonly Node[], b: readonly Node[]): Node =>
  add(...a.map((entry, i) => mul(entry, b[i])));

export interface RidgeUnits {
  readonly coefficients: ParameterBlock;
  readonly biases: ParameterBlock;
  /** One block for each input. */
  readonly weights: readonly ParameterBlock[];
  /** w·z + b, over the units. */
  readonly argument: Node;
  /** The sum of the units. */
  readonly value: Node;
}

/** The parameters are `c_k`, `bias_k` and `w1_k`, `w2_k`, ... */
export function ridgeUnits(layout: Layout, z: readonly Node[], axis: Axis): RidgeUnits {
  const coefficients = layout.declare("c", COEFFICIENT, [axis]);
  const biases = layout.declare("bias", "bias", [axis]);
  const weights = layout.declareVector("w", "weight", z.length, axis);
  const argument = add(biases.leaf, innerProduct(leavesOf(weights), z));
  return { coefficients, biases, weights, argument, value: sum(axis, mul(coefficients.leaf, softplus(argument)[0])) };
}

export interface Quadratic {
  readonly constant: ParameterBlock;
  readonly linear: readonly ParameterBlock[];
  /** The lower triangle of the Hessian H, row by row. */
  readonly hessian: readonly (readonly ParameterBlock[])[];
  /** g + H z. */
  readonly gradient: readonly Node[];
  /** a + g·z + ½ zᵀH z. */
  readonly value: Node;
}

/** The parameters are `constant`, `linear1`, ... and `hessian1x1`, `hessian2x1`, ... */
export function quadratic(layout: Layout, z: readonly Node[]): Quadratic {
  const declare = (name: string): ParameterBlock => layout.declare(name, COEFFICIENT, []);
  const constant = declare("constant");
  const linear = z.map((_, i) => declare(`linear${i + 1}`));
  const hessian = z.map((_, i) => z.slice(0, i + 1).map((_, j) => declare(`hessian${i + 1}x${j + 1}`)));
  const row = (i: number): Node[] => z.map((_, j) => hessian[Math.max(i, j)][Math.min(i, j)].leaf);
  const gradient = linear.map(({ leaf }, i) => add(leaf, innerProduct(row(i), z)));
  const secants = gradient.map((entry, i) => add(entry, linear[i].leaf));
  return { constant, linear, hessian, gradient, value: add(constant.leaf, mul(0.5, innerProduct(secants, z))) };
}
