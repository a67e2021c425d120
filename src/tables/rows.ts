/** Lines of text as rows of cells. */
import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";

export interface Row {
  readonly line: number;
  readonly cells: string[];
}

export function linesOf(text: string, file: string): string[] {
  const lines = text.split("\n", LIMITS.tableLines + 2);
  if (lines.length <= LIMITS.tableLines + 1) return lines;
  const hint = "Thin the table out, or split it.";
  throw new InputError(`${file} has more than the limit of ${LIMITS.tableLines} lines`, { hint });
}

/** Without quotes, this is all that there is to CSV, and is several times as fast as the parser. */
function split(line: string, separator: string): string[] {
  return separator === " " ? line.trim().split(/\s+/) : line.split(separator).map((cell) => cell.trim());
}

const QUOTED = /"[^"]*"/g;

/** Of one line that may not be a row at all, such as a title. */
export function cellsOf(line: string, separator: string): string[] {
  const masked = line.replace(QUOTED, (quoted) => quoted.replaceAll(separator, "\0"));
  return split(masked, separator).map((cell) => cell.replaceAll('"', "").replaceAll("\0", separator).trim());
}

/** `first` is the number of the first line. */
export function rowsOf(lines: readonly string[], separator: string, first: number, file: string): Row[] {
  if (!lines.some((line) => line.includes('"'))) {
    return lines.map((line, index) => ({ line: first + index, cells: split(line, separator) }));
  }
  const rows: Row[] = [];
  const text = separator === " " ? lines.map((line) => line.trim().replace(/\s+/g, " ")) : lines;
  try {
    parse(text.join("\n"), {
      delimiter: separator,
      relax_column_count: true,
      relax_quotes: true,
      trim: separator.trim() !== "",
      on_record(cells: string[], { lines: line }): undefined {
        rows.push({ line: first + line - 1, cells: cells.map((cell) => cell.trim()) });
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${file}:${(rows.at(-1)?.line ?? first - 1) + 1}: a quote in this row is not closed properly`);
  }
  return rows;
}

/** Spreadsheets leave empty columns at the right. */
export const trimmed = (cells: readonly string[]): string[] =>
  cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
