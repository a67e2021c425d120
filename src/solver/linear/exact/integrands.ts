/**
 * With U = Σ weight · g over the units, each tangent ∂U/∂θ is a factor times one unit's density g, and a linear
 * right-hand side is a sum of such products. The factors are derived from the network's own graph.
 */
import { add, mul, square, ZERO } from "../../../graph/build.ts";
import { gradients, spatialDerivative } from "../../../graph/derivative.ts";
import type { Node } from "../../../graph/node.ts";
import { fold, substitute } from "../../../graph/walk.ts";
import type { Problem } from "../../../problem/problem.ts";
import type { NetworkSettings } from "../../method.ts";
import { coefficientBlocks, leavesOf } from "../../network/layout.ts";
import type { Network } from "../../network/network.ts";

/** What multiplies a unit's density, for each field. */
export type Factor = readonly Node[];

export interface Integrands {
  /** One for each block of θ that moves. */
  readonly tangents: readonly Factor[];
  /** Present if the equation is linear. */
  readonly rhs?: Factor;
  readonly centre: readonly Node[];
}

export function integrandsOf({ fields }: Problem, settings: NetworkSettings, network: Network): Integrands {
  const [logDensity] = network.components.args;
  const coefficients = leavesOf(coefficientBlocks(network.blocks));
  const weights = settings.nonnegative ? coefficients.map(square) : coefficients;
  const moving = settings.frozen ? coefficients : leavesOf(network.blocks);

  // ∂(weight · g) = (∂weight + weight · ∂log g) g, for a parameter as for a coordinate.
  const byField = weights.map((weight) => {
    const throughDensity = gradients(logDensity, moving, weight);
    return gradients(weight, moving).map((direct, block) => add(direct, throughDensity[block]));
  });
  const differentiate = (factor: Node, axis: number): Node =>
    add(spatialDerivative(factor, axis), mul(factor, spatialDerivative(logDensity, axis)));

  const weightOf = new Map(fields.map(({ name }, f) => [name, weights[f]]));
  const factorOf = (leaf: Node): Node | undefined =>
    leaf.op === "field" ? leaf.along.reduce(differentiate, weightOf.get(leaf.name) as Node) : undefined;
  const rightSides = fields.map(({ rhs }) => rhs);
  return {
    tangents: moving.map((_, block) => byField.map((factors) => factors[block])),
    rhs: rightSides.every(isLinear) ? substitute(rightSides, factorOf) : undefined,
    centre: leavesOf(network.blocks.filter(({ kind }) => kind === "centre")),
  };
}

/** Whether every term has exactly one field, or derivative of one, as a factor. */
function isLinear(rhs: Node): boolean {
  const [degree] = fold<number>([rhs], (node, degrees) => {
    const [a, b] = degrees;
    if (node.op === "field") return 1;
    if (degrees.every((other) => other === 0)) return 0;
    if (node.op === "mul") return a + b;
    if (node.op === "neg" || (node.op === "div" && b === 0)) return a;
    return (node.op === "add" || node.op === "sub") && a === b ? a : Number.NaN;
  });
  return degree === 1 || rhs === ZERO;
}
