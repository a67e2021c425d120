/** Reads a run's CSV file as far as it is whole, in bounded memory. Its cells are numbers, so none is quoted. */
import { existsSync } from "node:fs";
import { wholeLines } from "../../output/lines.ts";
import { InputError } from "../../support/errors.ts";

/** Columns by name. An empty cell is NaN. */
export type Table = ReadonlyMap<string, Float64Array>;

const MOST_CELLS = 6_000_000;

interface Moment {
  readonly index: number;
  readonly firstLine: number;
  readonly lines: string[];
}

/** Rows grouped by their time. Past `mostRows`, every other time is dropped, but never the last. */
function thinnedMoments(lines: Iterable<string>, mostRows: number): Moment[] {
  let kept: Moment[] = [];
  let [stride, rows, index, lineNumber] = [1, 0, 0, 1];
  let time: string | undefined;
  for (const line of lines) {
    lineNumber++;
    if (line === "") continue;
    if (time === undefined || !line.startsWith(time)) {
      time = line.slice(0, line.indexOf(",") + 1) || line;
      const last = kept.at(-1);
      if (last && last.index % stride === 0) rows += last.lines.length;
      else kept.pop();
      if (rows > mostRows && kept.length > 2) {
        stride *= 2;
        kept = kept.filter((moment) => moment.index % stride === 0);
        rows = kept.reduce((total, moment) => total + moment.lines.length, 0);
      }
      kept.push({ index: index++, firstLine: lineNumber, lines: [] });
    }
    kept[kept.length - 1].lines.push(line);
  }
  return kept;
}

/** A file that is missing gives no columns. */
export function readTable(path: string, mostCells = MOST_CELLS): Table {
  if (!existsSync(path)) return new Map();
  const lines = wholeLines(path);
  const names: string[] = lines.next().value?.split(",") ?? [];
  const moments = thinnedMoments(lines, mostCells / names.length);
  const count = moments.reduce((total, moment) => total + moment.lines.length, 0);
  const columns = names.map(() => new Float64Array(count));
  let row = 0;
  for (const moment of moments) {
    for (const [offset, line] of moment.lines.entries()) {
      const cells = line.split(",");
      if (cells.length !== names.length || Number.isNaN(Number.parseFloat(cells[0]))) {
        throw new InputError(`${path}:${moment.firstLine + offset}: this row is damaged`, {
          hint: `It should hold ${names.length} numbers, separated by commas.`,
        });
      }
      for (let k = 0; k < cells.length; k++) columns[k][row] = cells[k] === "" ? Number.NaN : Number(cells[k]);
      row++;
    }
  }
  return new Map(names.map((name, k) => [name, columns[k]]));
}

const NOTHING = new Float64Array();

export const column = (table: Table, name: string): Float64Array => table.get(name) ?? NOTHING;
