import { coordinateName } from "../graph/build.ts";
import { CsvText } from "../output/rows.ts";
import { userTime } from "../problem/clock.ts";
import { drawsAt } from "../run/stored/draws.ts";
import { openRun } from "../run/stored/open.ts";
import { indexOfTime } from "../run/stored/times.ts";
import { InputError } from "../support/errors.ts";
import { print } from "./print.ts";

export async function sample(folder: string, options: { count: number; time?: number; seed: number }): Promise<void> {
  const run = openRun(folder);
  const { dimension, fields, form, time } = run.problem;
  if (fields.length > 1 || form.type === "rhs") {
    throw new InputError(`${folder} holds no density to draw from`, {
      hint: "A density's equation is stated with pde.drift, or with pde.velocity.",
    });
  }
  const index = options.time === undefined ? run.clocks.length - 1 : indexOfTime(run, options.time, () => "--time");
  const text = new CsvText().append(["t", ...Array.from({ length: dimension }, (_, axis) => coordinateName(axis))]);
  let left = options.count;
  for await (const points of drawsAt(run, index, options.seed)) {
    const wanted = points.map((x) => x.subarray(0, left));
    left -= wanted[0].length;
    text.append([userTime(time, run.clocks[index]), ...wanted]);
    if (!(await print(text.bytes)) || left === 0) return;
    text.clear();
  }
}
