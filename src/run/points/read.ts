/** Reads the points that `eval` is given. */
import { coordinateName } from "../../graph/build.ts";
import { inertCell } from "../../output/cells.ts";
import { InputError } from "../../support/errors.ts";
import { listOf, variableColumns, variableNamed } from "../../tables/columns.ts";
import { numbersIn } from "../../tables/numbers.ts";
import type { Row } from "../../tables/rows.ts";
import { sheetUnder } from "../../tables/sheet.ts";

export interface PointTable {
  readonly file: string;
  /** The columns as given, with the time's and the coordinates' names in their usual spelling. */
  readonly header: readonly string[];
  /** Times and coordinates in plain digits, and other cells as text that is no formula. */
  readonly rows: readonly Row[];
  readonly t: Float64Array;
  readonly x: readonly Float64Array[];
}

function isHeader(cells: string[]): boolean {
  const names = cells.map(variableNamed);
  return names.includes("t") && names.some((name) => name?.startsWith("x"));
}

export async function readPoints(text: string, file: string, dimension: number): Promise<PointTable> {
  const wanted = ["t", ...Array.from({ length: dimension }, (_, index) => coordinateName(index))];
  const sheet = sheetUnder(text, file, isHeader);
  if (!sheet) {
    const cause = text.trim() === "" ? "the file is empty" : "no row names the columns of the time and the coordinates";
    throw new InputError(`${file}:1: ${cause}`, { hint: `Begin with the header row ${listOf(wanted)}.` });
  }
  const { rows } = sheet;
  const columns = variableColumns(sheet, wanted);
  const header = sheet.header.cells.map((name) => (/^x$/i.test(name) ? "x" : (variableNamed(name) ?? inertCell(name))));
  const [t, ...x] = numbersIn(rows, columns, file);
  for (const place of header.keys()) {
    if (columns.every((column) => column.place !== place))
      for (const { cells } of rows) cells[place] = inertCell(cells[place]);
  }
  return { file, header, rows, t, x };
}
