/** The points of `initial.samples`. */
import { coordinateName } from "../graph/build.ts";
import type { Points } from "../graph/interpret.ts";
import { InputError } from "../support/errors.ts";
import { listOf, ownColumns, variableColumns, variableNamed } from "./columns.ts";
import { type Column, numbersIn } from "./numbers.ts";
import { numericSheet, type Sheet, sheetUnder } from "./sheet.ts";

/** From the columns x1, x2, ... or, under other names or none, from the only `dimension` columns. */
export function readSamples(text: string, file: string, dimension: number): { points: Points; lines: number[] } {
  const wanted = Array.from({ length: dimension }, (_, axis) => coordinateName(axis));
  const isHeader = (cells: string[]): boolean => wanted.every((name) => cells.map(variableNamed).includes(name));
  const sheet = sheetUnder(text, file, isHeader) ?? numericSheet(text, file, isHeader);
  const columns = isHeader(sheet.header.cells) ? variableColumns(sheet, wanted) : allColumns(sheet, wanted);
  const points = numbersIn(sheet.rows, columns, file);
  // So that the fit does not depend on the order of the rows.
  const order = [...sheet.rows.keys()].sort((a, b) => points.reduce((sign, x) => sign || x[a] - x[b], 0));
  return {
    points: points.map((x) => Float64Array.from(order, (row) => x[row])),
    lines: order.map((row) => sheet.rows[row].line),
  };
}

function allColumns(sheet: Sheet, wanted: readonly string[]): Column[] {
  const columns = ownColumns(sheet);
  if (columns.length === wanted.length) return columns;
  const fault = `the table has ${columns.length} column${columns.length > 1 ? "s" : ""}, but pde.dimension is ${wanted.length}`;
  throw new InputError(`${sheet.file}:${sheet.header.line}: ${fault}`, {
    hint: `Give one row for each point. Among other columns, name the coordinates ${listOf(wanted)}.`,
  });
}
