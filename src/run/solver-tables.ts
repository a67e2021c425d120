/** parameters.csv, steps.csv and changes.csv: what the solver itself reports. */
import type { NetworkOf } from "../diagnostics/network-graphs.ts";
import type { Block } from "../diagnostics/table.ts";
import { coordinateName } from "../graph/build.ts";
import { userTime } from "../problem/clock.ts";
import type { Problem } from "../problem/problem.ts";
import type { SolverEvent } from "../solver/state.ts";

export interface SolverTables {
  /** Those that each table begins with. */
  readonly columns: Record<string, readonly string[]>;
  blocksOf(event: SolverEvent): Record<string, Block>;
}

const STEP_COLUMNS = ["t", "step", "accepted", "error_estimate", "units"];

export function solverTables({ time, dimension }: Problem, networkOf: NetworkOf, changesSize: boolean): SolverTables {
  const axes = Array.from({ length: networkOf().bumps ? dimension : 0 }, (_, axis) => axis);
  return {
    columns: {
      parameters: changesSize ? ["t"] : ["t", ...networkOf().parameterNames],
      steps: STEP_COLUMNS,
      ...(changesSize && { changes: ["t", "change", "unit", ...axes.map(coordinateName)] }),
    },
    blocksOf({ snapshot, step, changes = [] }: SolverEvent): Record<string, Block> {
      const blocks: Record<string, Block> = {};
      if (snapshot) {
        const columns = ["t", ...networkOf(snapshot.labels).parameterNames];
        blocks.parameters = { rows: [[userTime(time, snapshot.t), ...snapshot.theta]], columns, widens: true };
      }
      if (step) {
        const row = [userTime(time, step.t), step.step, Number(step.accepted), step.errorEstimate, step.units];
        blocks.steps = { rows: [row], columns: STEP_COLUMNS };
      }
      const rows = changes.map(({ t, kind, label, centre }) => [
        ...[userTime(time, t), kind, label],
        ...axes.map((axis) => centre?.[axis]),
      ]);
      return rows.length > 0 ? { ...blocks, changes: { rows } } : blocks;
    },
  };
}
