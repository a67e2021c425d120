import { stringify } from "csv-stringify/sync";
import type { Graphs } from "../diagnostics/network-graphs.ts";
import { coordinateName } from "../graph/build.ts";
import type { Domain } from "../problem/domain/domain.ts";
import { gradientOf } from "../run/networks.ts";
import { type PointTable, readPoints } from "../run/points/read.ts";
import { openRun } from "../run/stored/open.ts";
import { valuesAt } from "../run/stored/values.ts";
import { counted, say } from "../run/wording.ts";
import { encodingGuess } from "../support/decode.ts";
import { readTableBytes, streamedBytes, tableText } from "../tables/text.ts";
import { print } from "./print.ts";

const ROWS_PER_WRITE = 4096;

/** Outside a shape the cells are empty, which speaks for itself. */
function warnOfOutsiders(domain: Domain, { x, rows, file }: PointTable): void {
  if (domain.inside) return;
  const isInside = domain.contains(x);
  const outside = rows.filter((_, row) => !isInside[row]);
  if (outside.length === 0) return;
  const count = counted(outside.length, "point");
  say(`warning: ${file}:${outside[0].line}: values outside the domain mean nothing (${count}, the first on this line)`);
}

/** The fields keep their names; a given column of the same name, as in solution.csv, makes way. */
function headerWith(fields: string[], given: readonly string[]): string[] {
  const makeWay = (name: string): string => (given.includes(name) ? makeWay(`${name}_input`) : name);
  return [...given.map((name) => (fields.includes(name) ? makeWay(name) : name)), ...fields];
}

/** Most rows need no quotes, and joining them takes a fraction of the library's time. */
function csvLine(cells: readonly string[]): string {
  return cells.some((cell) => /[",\r\n]/.test(cell)) ? stringify([cells]) : `${cells.join(",")}\n`;
}

export async function evaluate(folder: string, options: { points: string; gradient?: boolean }): Promise<void> {
  const run = openRun(folder);
  const { dimension, domain, fields } = run.problem;
  const file = options.points === "-" ? "stdin" : options.points;
  const bytes = options.points === "-" ? await streamedBytes(process.stdin, file) : readTableBytes(file);
  const points = await readPoints(tableText(bytes, file), file, dimension);
  // Other columns are passed on, so their letters matter.
  const guess = encodingGuess(bytes);
  if (guess) say(`warning: ${file}: ${guess}`);
  const names = fields.map((field) => field.name);
  const slopes = names.flatMap((name) => points.x.map((_, axis) => `d${name}_d${coordinateName(axis)}`));
  const added = options.gradient ? [...names, ...slopes] : names;
  const wanted: Graphs = ({ outputs }) => [
    ...outputs,
    ...(options.gradient ? outputs.flatMap((u) => gradientOf(u, dimension)) : []),
  ];
  const values = await valuesAt(run, points, wanted, added.length);
  warnOfOutsiders(domain, points);

  let text = csvLine(headerWith(added, points.header));
  for (const [row, { cells }] of points.rows.entries()) {
    text += csvLine([...cells, ...values.map((column) => (Number.isNaN(column[row]) ? "" : String(column[row])))]);
    if ((row + 1) % ROWS_PER_WRITE > 0) continue;
    if (!(await print(text))) return;
    text = "";
  }
  await print(text);
}
