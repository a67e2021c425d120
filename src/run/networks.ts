/** The networks of a run, by the labels of their units. */
import type { NetworkOf } from "../diagnostics/network-graphs.ts";
import { spatialDerivative } from "../graph/derivative.ts";
import type { Node } from "../graph/node.ts";
import type { Problem } from "../problem/problem.ts";
import type { NetworkChoice, Resolved } from "../solver/method.ts";
import { createNetwork } from "../solver/network/create.ts";
import type { Network } from "../solver/network/network.ts";

/** Remembers the last one, which is asked for many times over. */
export function networksOf(problem: Problem, settings: NetworkChoice): NetworkOf {
  let last: { key: string; network: Network } | undefined;
  return (labels) => {
    const key = String(labels);
    if (last?.key !== key) last = { key, network: createNetwork(problem, settings, labels) };
    return last.network;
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
