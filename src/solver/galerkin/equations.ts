/** The PDE with the network put in for its unknowns. */
import { column, mul, ONE, slice, TIME, ZERO } from "../../graph/build.ts";
import { tangents } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { withFields } from "../../problem/boundary/orders.ts";
import { boundaryPenalty } from "../boundary/boundary.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks } from "../network/layout.ts";
import type { ParameterBlock } from "../network/network.ts";

/** The square root of each sample's weight. */
export const WEIGHT = "weight";
/** The name of θ' in graphs. */
export const RATE = "rate";

/** d(value)/dt = rhs and, at the start, value = initial; residuals are multiplied by the weight. */
export interface Equation {
  /** The field in whose units it is. */
  readonly field: number;
  readonly value: Node;
  /** Where the value may not be affine in U: a stand-in that is. */
  readonly affine?: Node;
  readonly rhs: Node;
  readonly initial: Node;
  readonly weight: Node;
}

const PENALTY_WEIGHT = 30;
/** A boundary mismatch shrinks by this many factors of e over the run. */
const PENALTY_DECAY = 30;

/** Puts the network and its derivatives in for the unknowns. */
export function withNetwork({ problem, network }: Model, roots: readonly Node[]): Node[] {
  return withFields(problem, network.outputs, roots);
}

/** One equation for each field, then one for each boundary condition that is imposed by a penalty. */
export function equationsOf(model: Model): Equation[] {
  const { problem, network } = model;
  const weight = column(WEIGHT);
  const rightSides = withNetwork(
    model,
    problem.fields.map(({ rhs }) => rhs),
  );
  const interior = problem.fields.map(({ initial }, k) => ({
    field: k,
    value: network.outputs[k],
    rhs: rightSides[k],
    initial,
    weight,
  }));
  const decay = PENALTY_DECAY / (problem.time.end - problem.time.start);
  const mismatches = boundaryPenalty(problem, model.method.network.boundary)?.mismatches(network.outputs) ?? [];
  const penalties = mismatches.map(({ field, value, affine }) => ({
    field,
    value,
    affine,
    rhs: mul(-decay, value),
    initial: ZERO,
    weight: mul(PENALTY_WEIGHT, weight),
  }));
  return [...interior, ...penalties];
}

/** The parameters that evolve. They are a prefix of θ. */
export const movingBlocks = ({ network, method }: Model): readonly ParameterBlock[] =>
  method.network.frozen ? coefficientBlocks(network.blocks) : network.blocks;

/** d(value)/dt when the blocks move at the rate `RATE`. */
export function totalRate(value: Node, blocks: readonly ParameterBlock[]): Node {
  const rates = new Map(blocks.map(({ leaf, offset, axes }) => [leaf, slice(RATE, offset, axes)]));
  return tangents([value], (leaf) => (leaf === TIME ? ONE : rates.get(leaf)))[0];
}
