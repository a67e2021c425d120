/** Finds the table in a file as people save it: any usual separator, titles, comments and empty rows. */
import { isPlainNumber } from "../../output/cells.ts";
import { InputError } from "../../support/errors.ts";

export interface Row {
  readonly line: number;
  readonly cells: string[];
}

export interface Sheet {
  /** "," unless the header shows another. */
  readonly separator: string;
  readonly header: Row;
  readonly rows: Row[];
}

const SEPARATORS = [",", ";", "\t", "|", " "];
const MOST_LINES = 5_000_000;
const MOST_TITLE_LINES = 200;

function split(line: string, separator: string): string[] {
  return separator === " " ? line.trim().split(/\s+/) : line.split(separator).map((cell) => cell.trim());
}

async function quotedRows(lines: string[], separator: string, first: number, file: string): Promise<Row[]> {
  const { parse, CsvError } = await import("csv-parse/sync");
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

/** Without quotes, splitting is all that there is to CSV, and is several times as fast as the parser. */
async function rowsOf(lines: string[], separator: string, first: number, file: string): Promise<Row[]> {
  if (lines.some((line) => line.includes('"'))) return quotedRows(lines, separator, first, file);
  return lines.map((line, index) => ({ line: first + index, cells: split(line, separator) }));
}

/** NumPy and others put a comment sign before the header. */
const uncommented = (line: string): string => line.replace(/^\s*[#%]+ */, "");

/** The header is the first line that `isHeader` accepts. Spaces come last, as they also separate a title's words. */
export async function readSheet(
  text: string,
  file: string,
  isHeader: (cells: string[]) => boolean,
): Promise<Sheet | undefined> {
  const lines = text.split("\n", MOST_LINES + 1);
  if (lines.length > MOST_LINES) {
    throw new InputError(`${file} has more than the limit of ${MOST_LINES} lines`, { hint: "Split the file." });
  }
  const openings = lines.slice(0, MOST_TITLE_LINES).map((line) => uncommented(line).replaceAll('"', ""));
  for (const separator of SEPARATORS) {
    const index = openings.findIndex((line) => isHeader(split(line, separator)));
    if (index < 0) continue;
    const table = [uncommented(lines[index]), ...lines.slice(index + 1)];
    const [header, ...rest] = await rowsOf(table, separator, index + 1, file);
    // With a column of labels in front, a row may well begin with #.
    const isComment = ({ cells }: Row): boolean =>
      /^(#|```)/.test(cells[0]) && (cells.length !== header.cells.length || !cells.some(isPlainNumber));
    const rows = rest.filter((row) => row.cells.some((cell) => cell !== "") && !isComment(row));
    return { separator, header, rows };
  }
  return undefined;
}
