import { createCpuBackend } from "../../backend/cpu/backend.ts";
import { InputError } from "../../support/errors.ts";
import { solutionInputs } from "../evaluate.ts";
import type { StoredRun } from "../stored.ts";
import type { PointTable } from "./read.ts";
import { neighbours, savedIndex } from "./times.ts";

/** The rows that ask for each saved time, by the time's index. */
function groupByTime({ times }: StoredRun, { t, rows, file }: PointTable): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  t.forEach((time, row) => {
    const index = savedIndex(times, time);
    if (index === undefined) {
      const nearest = neighbours(times, time).map((neighbour) => times[neighbour]);
      const named = nearest.length > 1 ? `times are ${nearest.join(" and ")}` : `time is ${nearest[0]}`;
      throw new InputError(`${file}:${rows[row].line}: t = ${time} was not saved; the nearest saved ${named}`, {
        hint: `The run holds t = ${times[0]} to ${times.at(-1)}. The setting output.every says which times are saved.`,
      });
    }
    const group = groups.get(index);
    if (group) group.push(row);
    else groups.set(index, [row]);
  });
  return groups;
}

/** For each field, its value at each row's time and place. */
export async function valuesAt(run: StoredRun, points: PointTable): Promise<Float64Array[]> {
  const groups = groupByTime(run, points);
  const values = run.problem.fields.map(() => new Float64Array(points.rows.length));
  const backend = createCpuBackend({ threads: 1, blas: false });
  try {
    const kernel = backend.evaluator(run.network.outputs);
    for (const [index, rows] of groups) {
      const columns = points.x.map((column) => Float64Array.from(rows, (row) => column[row]));
      const found = await kernel.run(solutionInputs(run.problem, run.times[index], run.theta(index), columns));
      for (const [field, column] of values.entries()) {
        for (let k = 0; k < rows.length; k++) column[rows[k]] = found[field][k];
      }
    }
  } finally {
    await backend.dispose();
  }
  return values;
}
