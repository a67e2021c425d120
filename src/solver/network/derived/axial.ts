/**
 * Units along single axes. Where each coordinate has a cost or a drift of its own, the solution is close to a sum of
 * functions of one coordinate, for which ridge units would need a whole direction each.
 */
import { add, coordinate, mul, sum, ZERO } from "../../../graph/build.ts";
import { derivative } from "../../../graph/derivative.ts";
import type { Node } from "../../../graph/node.ts";
import { nodesOfKind, topologicalOrder } from "../../../graph/walk.ts";
import { COEFFICIENT, type Layout } from "../layout.ts";
import { type RidgeUnits, softplus } from "../ridge.ts";
import { SMOOTHINGS } from "./kinks.ts";
import { asWeightedSum, type Term } from "./terms.ts";

const UNITS = { fewest: 3, most: 6, inAll: 120 };

export interface AxialUnits extends Pick<RidgeUnits, "biases" | "weights" | "value"> {
  /** Of the first coordinate of those that share the units. */
  readonly input: Node;
}

/** The coordinate, if the term is a function of one alone and no polynomial of this degree. */
function soleCoordinate(term: Node, degree: number): Node | undefined {
  const [x, other] = nodesOfKind([term], "column");
  if (!x || other) return undefined;
  if (topologicalOrder([term]).some(({ op, perSample }) => perSample && op in SMOOTHINGS)) return x;
  return Array<Node>(degree + 1)
    .fill(x)
    .reduce(derivative, term) === ZERO
    ? undefined
    : x;
}

/** `costs` are the terms of the initial condition and the source. `centred` holds each group's coordinates. */
export function axialUnits(
  layout: Layout,
  drift: readonly Node[],
  costs: readonly Term[],
  groups: readonly (readonly number[])[],
  centred: readonly (readonly Node[])[],
): AxialUnits[] {
  const curved = new Set([
    ...costs.map(({ node }) => soleCoordinate(node, 2)),
    ...drift.flatMap((entry) => asWeightedSum(entry).terms).map(({ node }) => soleCoordinate(node, 1)),
  ]);
  const chosen = [...groups.keys()].filter((a) => curved.has(coordinate(groups[a][0])));
  // In one dimension every ridge unit is one of these.
  const axis = { name: "piece", size: Math.min(UNITS.most, Math.floor(UNITS.inAll / chosen.length)) };
  if (drift.length === 1 || axis.size < UNITS.fewest) return [];
  return chosen.map((a) => {
    const [c, biases, slope] = ["c", "bias", "slope"].map((part) =>
      layout.declare(`axis${groups[a][0] + 1}${part}`, part === "c" ? COEFFICIENT : `axial ${part}`, [axis]),
    );
    const units = centred[a].map((x) => softplus(add(biases.leaf, mul(slope.leaf, x)))[0]);
    return { biases, weights: [slope], input: centred[a][0], value: sum(axis, mul(c.leaf, add(...units))) };
  });
}
