/** parameters.csv, steps.csv and changes.csv: what the solver itself reports. */
import type { NetworkOf } from "../diagnostics/network-graphs.ts";
import type { Block } from "../diagnostics/table.ts";
import { coordinateName } from "../graph/build.ts";
import { userTime } from "../problem/clock.ts";
import type { Problem } from "../problem/problem.ts";
import type { SolverEvent } from "../solver/state.ts";
import { namesOf } from "./networks.ts";

export interface SolverTables {
  /** Those that each table begins with. */
  readonly columns: Record<string, readonly string[]>;
  blocksOf(event: SolverEvent): Record<string, Block>;
}

const STEP_COLUMNS = ["t", "step", "accepted", "error_estimate", "units"];

export function solverTables({ time, dimension }: Problem, networkOf: NetworkOf, changesSize: boolean): SolverTables {
  const axes = Array.from({ length: networkOf().bumps ? dimension : 0 }, (_, axis) => axis);
  const namesAt = namesOf(networkOf);
  let header: { names: readonly string[]; columns: string[] } | undefined;
  return {
    columns: {
      parameters: changesSize ? ["t"] : ["t", ...networkOf().parameterNames],
      steps: STEP_COLUMNS,
      ...(changesSize && { changes: ["t", "change", "unit", ...axes.map(coordinateName)] }),
    },
    blocksOf({ snapshot, step, changes = [] }: SolverEvent): Record<string, Block> {
      const blocks: Record<string, Block> = {};
      if (snapshot) {
        const names = namesAt(snapshot.labels);
        if (header?.names !== names) header = { names, columns: ["t"].concat(names) };
        const values = [userTime(time, snapshot.t)].concat(Array.from(snapshot.theta));
        blocks.parameters = { values, columns: header.columns, widens: true };
      }
      if (step) {
        const values = [userTime(time, step.t), step.step, Number(step.accepted), step.errorEstimate, step.units];
        blocks.steps = { values, columns: STEP_COLUMNS };
      }
      if (changes.length > 0) {
        const values = [
          changes.map(({ t }) => userTime(time, t)),
          changes.map(({ kind }) => kind),
          changes.map(({ label }) => label),
          ...axes.map((axis) => changes.map(({ centre }) => centre?.[axis])),
        ];
        blocks.changes = { values };
      }
      return blocks;
    },
  };
}
