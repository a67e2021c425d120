/** Finds the table in a file as people save it: any usual separator, titles, comments and empty rows. */
import { InputError } from "../support/errors.ts";
import { looksNumeric } from "./numbers.ts";
import { cellsOf, linesOf, type Row, rowsOf, trimmed } from "./rows.ts";

export interface Sheet {
  readonly file: string;
  /** A table without a header has an empty name for each column. */
  readonly header: Row;
  /** Each is as wide as the header. */
  readonly rows: readonly Row[];
}

/** Spaces come last, as they also separate a title's words. */
const SEPARATORS = [",", ";", "\t", "|", " "];
const MOST_TITLE_LINES = 200;

/** NumPy and others put a comment sign before the header. A spreadsheet's #DIV/0! or #N/A is no comment. */
const COMMENT = /^\s*(?!#[A-Z/0]+[!?]|#N\/[AV])(?:[#%]+|```) */;
const uncommented = (line: string): string => line.replace(COMMENT, "");

/** It stands where a number was meant to. */
const isFailedNumber = (cell: string): boolean => /^([+-]?(nan|inf(inity)?)|n\/a|#[A-Z/0]+[!?]|#N\/[AV])$/i.test(cell);

const isUnits = ({ cells }: Row): boolean =>
  cells.every((cell) => cell !== "" && !/^[^[(]?[\d.]|π|pi/.test(cell) && !isFailedNumber(cell));

/** The table under the first line that `isHeader` accepts. */
export function sheetUnder(text: string, file: string, isHeader: (cells: string[]) => boolean): Sheet | undefined {
  const lines = linesOf(text, file);
  const openings = lines.slice(0, MOST_TITLE_LINES).map(uncommented);
  for (const separator of SEPARATORS) {
    const index = openings.findIndex((line) => isHeader(cellsOf(line, separator)));
    if (index < 0) continue;
    // Under a header of one name, a comma can only be a decimal mark.
    const used = cellsOf(openings[index], separator).length > 1 ? separator : ";";
    const [header, ...rows] = rowsOf([openings[index], ...lines.slice(index + 1)], used, index + 1, file);
    return fitted(file, header, rows[0] && isUnits(rows[0]) ? rows.slice(1) : rows, used);
  }
  return undefined;
}

/**
 * A table of numbers whose header, if it has one, may say anything. Of several lines that could be the header, such as
 * names and then units, it is the nearest that `prefers` accepts.
 */
export function numericSheet(text: string, file: string, prefers: (cells: string[]) => boolean): Sheet {
  const lines = linesOf(text, file);
  const openings = lines.slice(0, 2 * MOST_TITLE_LINES);
  const separator = likeliestSeparator(openings);
  const opening = openings.map((line, index) => ({ line: index + 1, cells: trimmed(cellsOf(line, separator)) }));
  const first = firstRow(opening.filter(({ cells }, k) => cells.length > 0 && !COMMENT.test(lines[k])));
  if (!first)
    throw new InputError(`${file}:1: ${text.trim() === "" ? "the file is empty" : "there is no row of numbers"}`);
  // Spaces within names make a header of no use. With another separator, a header of another width shows a fault.
  const fits = ({ cells }: Row): boolean =>
    cells.length === first.cells.length || (separator !== " " && cells.length > 1);
  const above = lines
    .slice(0, first.line - 1)
    .map((line, index) => ({ line: index + 1, cells: trimmed(cellsOf(uncommented(line), separator)) }))
    .filter((row) => fits(row) && !/^sep=/i.test(row.cells[0]));
  const named =
    above.findLast(({ cells }) => prefers(cells)) ?? above.findLast(({ cells }) => cells.length === first.cells.length);
  const header = named ?? above.findLast(({ line }) => !COMMENT.test(lines[line - 1]));
  const rows = rowsOf(lines.slice(first.line - 1), separator, first.line, file);
  if (header) return fitted(file, header, rows, separator);
  return fitted(file, { line: first.line, cells: [] }, rows, separator, first.cells.length);
}

/** The one that leaves the most numbers and the least else. */
function likeliestSeparator(lines: readonly string[]): string {
  const body = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const merit = (separator: string): number =>
    body
      .flatMap((line) => cellsOf(line, separator))
      .reduce((sum, cell) => sum + (looksNumeric(cell) ? 1 : -Number(/\d/.test(cell))), 0);
  const merits = SEPARATORS.map(merit);
  return SEPARATORS[merits.indexOf(Math.max(...merits))];
}

/** A damaged row just above the first good one is a row too: taking it for a title would lose it silently. */
function firstRow(rows: readonly Row[]): Row | undefined {
  const numbers = ({ cells }: Row): number => cells.filter(looksNumeric).length;
  let index = rows.findIndex((row) => looksNumeric(row.cells[0]) && 2 * numbers(row) > row.cells.length);
  if (index < 0) index = rows.findIndex((row) => looksNumeric(row.cells[0]));
  if (index < 0) index = rows.findIndex((row) => numbers(row) > 0);
  if (index < 0) return undefined;
  const isRow = (row: Row): boolean =>
    row.cells.length <= rows[index].cells.length && (numbers(row) > 0 || row.cells.some(isFailedNumber));
  while (index > 0 && isRow(rows[index - 1])) index--;
  return rows[index];
}

function fitted(
  file: string,
  header: Row,
  all: readonly Row[],
  separator: string,
  width = trimmed(header.cells).length,
): Sheet {
  // With a column of labels in front, a row may well begin with #.
  const isComment = ({ cells }: Row): boolean =>
    COMMENT.test(cells[0]) && (cells.length !== header.cells.length || !cells.some(looksNumeric));
  const rows = all.filter((row) => row.cells.some((cell) => cell !== "") && !isComment(row));
  for (const { cells, line } of rows) {
    while (cells.length > width && cells[cells.length - 1] === "") cells.pop();
    if (cells.length > width || (separator === " " && cells.length < width)) {
      const hint =
        separator === ","
          ? "A decimal comma splits a number in two: separate the columns by semicolons, or write 0.5."
          : undefined;
      const other = header.cells.length > 0 ? "the header" : `line ${header.line}`;
      throw new InputError(`${file}:${line}: this row has ${cells.length} cells, but ${other} has ${width}`, { hint });
    }
    // Some spreadsheets leave off empty cells at the right.
    while (cells.length < width) cells.push("");
  }
  return {
    file,
    header: { line: header.line, cells: Array.from({ length: width }, (_, k) => header.cells[k] ?? "") },
    rows,
  };
}
