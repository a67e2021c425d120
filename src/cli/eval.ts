import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { stringify } from "csv-stringify/sync";
import { withPath } from "../output/files.ts";
import type { Domain } from "../problem/problem.ts";
import { type PointTable, readPoints } from "../run/points/read.ts";
import { valuesAt } from "../run/points/values.ts";
import { openRun } from "../run/stored.ts";
import { counted, say } from "../run/wording.ts";
import { decodeText } from "../support/decode.ts";
import { InputError } from "../support/errors.ts";

const ROWS_PER_WRITE = 4096;
const MOST_BYTES = 200_000_000;

async function readInput(file: string): Promise<string> {
  if (file !== "-" && !existsSync(file)) throw new InputError(`${file}: no such file`);
  const reading = file === "-" ? buffer(process.stdin) : readFile(file);
  const bytes = await reading.catch((error) => Promise.reject(withPath(error, file)));
  if (bytes.length <= MOST_BYTES) return decodeText(bytes);
  throw new InputError(`the points take more than the limit of ${MOST_BYTES / 1e6} MB`, { hint: "Split the file." });
}

function warnOfOutsiders(domain: Domain, { x, rows, file }: PointTable): void {
  if (domain.type !== "box") return;
  const isOutside = (value: number, axis: number): boolean => {
    const slack = 1e-6 * (domain.upper[axis] - domain.lower[axis]);
    return value < domain.lower[axis] - slack || value > domain.upper[axis] + slack;
  };
  const outside = rows.filter((_, row) => x.some((column, axis) => isOutside(column[row], axis)));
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

/** Resolves to false once nobody reads on. */
const print = (text: string): Promise<boolean> =>
  new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));

export async function evaluate(folder: string, options: { points: string }): Promise<void> {
  const run = openRun(folder);
  const { dimension, domain, fields } = run.problem;
  const file = options.points === "-" ? "stdin" : options.points;
  const points = await readPoints(await readInput(options.points), file, dimension);
  const values = await valuesAt(run, points);
  warnOfOutsiders(domain, points);

  const names = fields.map((field) => field.name);
  let text = csvLine(headerWith(names, points.header));
  for (const [row, { cells }] of points.rows.entries()) {
    text += csvLine([...cells, ...values.map((column) => String(column[row]))]);
    if ((row + 1) % ROWS_PER_WRITE > 0) continue;
    if (!(await print(text))) return;
    text = "";
  }
  await print(text);
}
