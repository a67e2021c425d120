/** A stored solution at given points. */
import { createCpuBackend } from "../../backend/cpu/backend.ts";
import { createNetworkGraphs, emptyOutside, type Graphs } from "../../diagnostics/network-graphs.ts";
import type { PointTable } from "../points/read.ts";
import type { StoredRun } from "./open.ts";
import { indexOfTime } from "./times.ts";

/** The rows that ask for each saved time, by the time's index. */
function groupByTime(run: StoredRun, { t, rows, file }: PointTable): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  t.forEach((time, row) => {
    const index = indexOfTime(run, time, () => `${file}:${rows[row].line}`);
    const group = groups.get(index);
    if (group) group.push(row);
    else groups.set(index, [row]);
  });
  return groups;
}

/** For each of the `count` graphs, its value at each row's time and place; NaN outside a shape. */
export async function valuesAt(
  run: StoredRun,
  points: PointTable,
  wanted: Graphs,
  count: number,
): Promise<readonly Float64Array[]> {
  const groups = groupByTime(run, points);
  const values = Array.from({ length: count }, () => new Float64Array(points.rows.length));
  const backend = createCpuBackend({ threads: 1, blas: false });
  try {
    const graphs = createNetworkGraphs(run.problem, run.networkOf, backend);
    for (const [index, instant] of run.instants(new Set(groups.keys()))) {
      const rows = groups.get(index) as number[];
      const columns = points.x.map((column) => Float64Array.from(rows, (row) => column[row]));
      const found = await graphs.evaluate(wanted, columns, instant);
      for (const [graph, column] of values.entries()) {
        for (let k = 0; k < rows.length; k++) column[rows[k]] = found[graph][k];
      }
    }
  } finally {
    await backend.dispose();
  }
  return emptyOutside(run.problem, points.x, values);
}
