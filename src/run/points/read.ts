/** Reads the points that `eval` is given. */
import { coordinateName } from "../../graph/build.ts";
import { inertCell } from "../../output/cells.ts";
import { InputError } from "../../support/errors.ts";
import { plainSpelling, whyNoNumber } from "./number.ts";
import { type Row, readSheet, type Sheet } from "./sheet.ts";

export interface PointTable {
  readonly file: string;
  /** The columns as given, with the time's and the coordinates' names in their usual spelling. */
  readonly header: readonly string[];
  /** Times and coordinates in plain digits, and other cells as text that is no formula. */
  readonly rows: readonly Row[];
  readonly t: Float64Array;
  readonly x: readonly Float64Array[];
}

/** "t" or "x1", "x2", ... for the ways in which people write those. */
function canonical(name: string): string | undefined {
  if (/^t$/i.test(name)) return "t";
  const match = /^x(?:[_ ]?(\d+)|\[(\d+)\])?$/i.exec(name);
  return match ? `x${Number(match[1] ?? match[2] ?? 1)}` : undefined;
}

function isHeader(cells: string[]): boolean {
  const names = cells.map(canonical);
  return names.includes("t") && names.some((name) => name?.startsWith("x"));
}

const listOf = (names: string[]): string => (names.length > 5 ? `t,x1,...,${names.at(-1)}` : names.join(","));

/** The place of each wanted column. */
function locate({ line, cells }: Row, wanted: string[], file: string): number[] {
  const refuse = (cause: string): InputError =>
    new InputError(`${file}:${line}: ${cause}`, { hint: `This run needs the columns ${listOf(wanted)}.` });
  const names = cells.map(canonical);
  for (const [index, name] of names.entries()) {
    if (name === undefined) continue;
    if (!wanted.includes(name)) throw refuse(`there is a column ${cells[index]}, but the run has no such coordinate`);
    if (names.indexOf(name) < index) throw refuse(`two columns stand for ${name}`);
  }
  const missing = wanted.find((name) => !names.includes(name));
  if (missing) throw refuse(`the column ${missing} is missing`);
  return wanted.map((name) => names.indexOf(name));
}

/** Spreadsheets leave empty columns at the right, and some leave off empty cells there. */
function fitToWidth(row: Row, width: number, { separator }: Sheet, file: string): void {
  const { cells, line } = row;
  while (cells.length > width && cells[cells.length - 1] === "") cells.pop();
  while (cells.length < width) cells.push("");
  if (cells.length === width) return;
  const hint = separator === "," ? "A decimal comma splits a number in two: write 0.5, not 0,5." : undefined;
  throw new InputError(`${file}:${line}: this row has ${cells.length} cells, but the header has ${width}`, { hint });
}

function numbersIn(rows: readonly Row[], place: number, name: string, file: string): Float64Array {
  const values = new Float64Array(rows.length);
  rows.forEach(({ cells, line }, index) => {
    const digits = plainSpelling(cells[place]) ?? "NaN";
    values[index] = Number(digits);
    if (!Number.isFinite(values[index])) throw new InputError(`${file}:${line}: ${name} ${whyNoNumber(cells[place])}`);
    cells[place] = digits;
  });
  return values;
}

export async function readPoints(text: string, file: string, dimension: number): Promise<PointTable> {
  const wanted = ["t", ...Array.from({ length: dimension }, (_, index) => coordinateName(index))];
  const sheet = await readSheet(text, file, isHeader);
  if (!sheet) {
    const cause = text.trim() === "" ? "the file is empty" : "no row names the columns of the time and the coordinates";
    throw new InputError(`${file}:1: ${cause}`, { hint: `Begin with the header row ${listOf(wanted)}.` });
  }
  const { rows } = sheet;
  const places = locate(sheet.header, wanted, file);
  const header = sheet.header.cells
    .slice(0, sheet.header.cells.findLastIndex((name) => name !== "") + 1)
    .map((name) => (/^x$/i.test(name) ? "x" : (canonical(name) ?? inertCell(name))));
  for (const row of rows) fitToWidth(row, header.length, sheet, file);
  const [t, ...x] = places.map((place, index) => numbersIn(rows, place, wanted[index], file));
  for (const place of header.keys()) {
    if (!places.includes(place)) for (const { cells } of rows) cells[place] = inertCell(cells[place]);
  }
  return { file, header, rows, t, x };
}
