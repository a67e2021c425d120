/** The networks of a run, by the labels of their units. */
import type { NetworkOf } from "../diagnostics/network-graphs.ts";
import { spatialDerivative } from "../graph/derivative.ts";
import type { Node } from "../graph/node.ts";
import type { Problem } from "../problem/problem.ts";
import type { NetworkChoice, Resolved } from "../solver/method.ts";
import { createNetwork, networksFor } from "../solver/network/create.ts";
import { relabelled } from "../solver/network/layout.ts";

/** Networks of one size are the same but for the names of their parameters, which `namesOf` has. */
export function networksOf(problem: Problem, settings: NetworkChoice): NetworkOf {
  const ofSize = networksFor(problem, settings);
  return (labels) => ofSize(labels?.length ?? settings.units ?? 1);
}

/** The names of the parameters. The list is the same object for as long as the labels stay. */
export function namesOf(networkOf: NetworkOf): (labels?: readonly number[]) => readonly string[] {
  let last: { labels: readonly number[]; names: readonly string[] } | undefined;
  return (labels) => {
    if (!labels) return networkOf().parameterNames;
    if (last?.labels.length !== labels.length || last.labels.some((label, k) => label !== labels[k])) {
      last = { labels, names: relabelled(networkOf(labels), labels) };
    }
    return last.names;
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
