/** Linearised least-squares problems as graphs. The fit, the Galerkin system and an implicit stage each state one. */
import type { LeastSquares } from "../../backend/backend.ts";
import { shortened } from "../../backend/horner.ts";
import { mul } from "../../graph/build.ts";
import { gradients } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { countEntries, leavesOf } from "../network/layout.ts";
import type { ParameterBlock } from "../network/network.ts";

/** At each sample, the equation weight · (∇θ value · δ − residual) ≈ 0. */
export interface Term {
  readonly value: Node;
  readonly residual: Node;
  readonly weight: Node;
}

export function leastSquares(terms: readonly Term[], blocks: readonly ParameterBlock[]): LeastSquares {
  const short = shortened(terms.flatMap(({ value, residual }) => [value, residual]));
  const rows = terms.map(({ weight }, i) => ({
    jacobian: gradients(short[2 * i], leavesOf(blocks), weight).map((slope, k) => ({
      offset: blocks[k].offset,
      axes: blocks[k].axes,
      value: slope,
    })),
    target: mul(weight, short[2 * i + 1]),
  }));
  return { size: countEntries(blocks), rows };
}

export const weightedResiduals = (terms: readonly Term[]): Node[] =>
  terms.map(({ residual, weight }) => mul(weight, residual));
