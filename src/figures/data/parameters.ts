/** Parts of parameters.csv. A large network's has hundreds of thousands of columns, so nothing reads it whole. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { tableFile } from "../../output/folder.ts";
import { Cells, wholeLines } from "../../output/lines.ts";
import type { Run } from "./run.ts";
import { type Part, readTable, type Table } from "./table.ts";

const fileOf = ({ folder }: Run): string => join(folder, tableFile("parameters"));
const linesOf = (run: Run): Iterable<string> => (existsSync(fileOf(run)) ? wholeLines(fileOf(run)) : []);

export const parametersOf = (run: Run, part: Part): Table => readTable(fileOf(run), undefined, part);

/** Of all units that there have been. */
export function parameterNames(run: Run): string[] {
  const [header] = linesOf(run);
  return header?.split(",").slice(1) ?? [];
}

/** Of the units at the last saved time. */
export function lastParameterNames(run: Run): string[] {
  let [header, last] = ["", ""];
  for (const line of linesOf(run)) {
    if (header === "") header = line;
    else last = line || last;
  }
  const names = header.split(",");
  const cells = new Cells(names.length);
  cells.read(last);
  return names.filter((_, place) => place > 0 && !cells.isEmpty(place));
}
