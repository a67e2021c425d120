/** integrals.csv: the conserved integrals, and those of `output.integrals`. */
import type { Integral } from "../../expression/integrals.ts";
import { matchedRule } from "../../maths/matched-rule.ts";
import { total } from "../../maths/sample-statistics.ts";
import { withFields } from "../../problem/boundary/orders.ts";
import { MASS } from "../../problem/integrals.ts";
import type { Problem } from "../../problem/problem.ts";
import { pointwiseProfile } from "../../reference/profile.ts";
import type { Graphs } from "../network-graphs.ts";
import type { Column, Observation, Table } from "../table.ts";

export function integralsTable(problem: Problem, integrals: readonly Integral[]): Table {
  const integrands = integrals.map(({ integrand }) => integrand);
  const onNetwork: Graphs = ({ outputs }) => withFields(problem, outputs, integrands);

  async function byQuadrature({ network, space, graphs, snapshot }: Observation): Promise<number[]> {
    const mixture = problem.dimension > 2 && network.mixtures?.flat();
    const rule = mixture ? matchedRule(mixture, space.random("integrals")) : await space.rule([network], 1);
    const profile = pointwiseProfile((points) => graphs.evaluate(onNetwork, points, snapshot));
    return rule ? (await profile.values(rule.points, rule.logWeights)).map(total) : [];
  }

  return {
    columns: integrals.map(({ name }) => name),
    async values(observation: Observation): Promise<Column[]> {
      const { snapshot, networkStatistics } = observation;
      const mass = integrands.includes(MASS.integrand) ? (await networkStatistics.moments())?.mass : undefined;
      // The solver has a finer rule for what it conserves.
      const solved = new Map(Object.entries(snapshot.integrals ?? {}));
      const known = integrals.map(
        ({ name, integrand }) => solved.get(name) ?? (integrand === MASS.integrand ? mass : undefined),
      );
      const found = known.includes(undefined) ? await byQuadrature(observation) : [];
      return known.map((value, k) => value ?? found[k]);
    },
  };
}
