/** The networks of a run, by the labels of their units. */
import type { NetworkOf } from "../diagnostics/network-graphs.ts";
import { spatialDerivative } from "../graph/derivative.ts";
import type { Node } from "../graph/node.ts";
import type { Problem } from "../problem/problem.ts";
import type { NetworkChoice, Resolved } from "../solver/method.ts";
import { createNetwork } from "../solver/network/create.ts";
import type { Network } from "../solver/network/network.ts";

/** The network of a saved time is asked for many times over, between a few others. */
const KEPT_NETWORKS = 16;

export function networksOf(problem: Problem, settings: NetworkChoice): NetworkOf {
  const known = new Map<string, Network>();
  return (labels) => {
    const key = String(labels);
    const network = known.get(key) ?? createNetwork(problem, settings, labels);
    known.delete(key);
    known.set(key, network);
    if (known.size > KEPT_NETWORKS) known.delete(known.keys().next().value as string);
    return network;
  };
}

/** No unit has this label. */
const PROBE = 987_654_321;

/** What comes before the label in the name of a unit's first parameter. Undefined where units do not come and go. */
export function labelStem(problem: Problem, settings: NetworkChoice): string | undefined {
  if (settings.units !== undefined) return undefined;
  const { parameterNames } = createNetwork(problem, settings, [PROBE]);
  return parameterNames.find((name) => name.endsWith(`_${PROBE}`))?.replace(String(PROBE), "");
}

export const changesSize = (problem: Problem, { network }: Resolved): boolean =>
  labelStem(problem, network) !== undefined;

export const gradientOf = (output: Node, dimension: number): Node[] =>
  Array.from({ length: dimension }, (_, axis) => spatialDerivative(output, axis));
