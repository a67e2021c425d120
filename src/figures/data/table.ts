/** Reads a run's CSV file as far as it is whole, in bounded memory. Its cells are numbers, so none is quoted. */
import { existsSync } from "node:fs";
import { Cells, wholeLines } from "../../output/lines.ts";
import { InputError } from "../../support/errors.ts";

/** Columns by name. An empty cell is NaN. */
export type Table = ReadonlyMap<string, Float64Array>;

/** What is wanted of a table, besides its column of times. By default, all of it. */
export interface Part {
  column?(name: string): boolean;
  time?(t: number): boolean;
}

const MOST_CELLS = 6_000_000;

interface Moment {
  readonly index: number;
  readonly lines: string[];
}

/** The wanted cells of the wanted rows. */
function* linesWithin(
  path: string,
  lines: Iterable<string>,
  width: number,
  places: readonly number[],
  { time }: Part,
): Generator<string> {
  const cells = new Cells(width);
  let lineNumber = 1;
  for (const line of lines) {
    lineNumber++;
    const t = Number.parseFloat(line.slice(0, Math.max(0, line.indexOf(","))) || line);
    if (line === "" || (time && !time(t))) continue;
    if (!cells.read(line) || Number.isNaN(t)) {
      throw new InputError(`${path}:${lineNumber}: this row is damaged`, {
        hint: `It should hold ${width} numbers, separated by commas.`,
      });
    }
    yield places.length === width ? line : places.map((place) => cells.text(place)).join(",");
  }
}

/** Rows grouped by their time. Past `mostRows`, every other time is dropped, but never the last. */
function thinnedMoments(lines: Iterable<string>, mostRows: number): Moment[] {
  let kept: Moment[] = [];
  let [stride, rows, index] = [1, 0, 0];
  let time: string | undefined;
  for (const line of lines) {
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
      kept.push({ index: index++, lines: [] });
    }
    kept[kept.length - 1].lines.push(line);
  }
  return kept;
}

/** A file that is missing gives no columns. */
export function readTable(path: string, mostCells = MOST_CELLS, part: Part = {}): Table {
  if (!existsSync(path)) return new Map();
  const lines = wholeLines(path);
  const names: string[] = lines.next().value?.split(",") ?? [];
  const places = [...names.keys()].filter((place) => place === 0 || (part.column?.(names[place]) ?? true));
  const wanted = linesWithin(path, lines, names.length, places, part);
  const rows = thinnedMoments(wanted, mostCells / places.length).flatMap((moment) => moment.lines);
  const values = new Float64Array(places.length * rows.length);
  const cells = new Cells(places.length);
  rows.forEach((line, row) => {
    cells.read(line);
    for (let k = 0; k < places.length; k++)
      values[k * rows.length + row] = cells.isEmpty(k) ? Number.NaN : Number(cells.text(k));
  });
  return new Map(places.map((place, k) => [names[place], values.subarray(k * rows.length, (k + 1) * rows.length)]));
}

const NOTHING = new Float64Array();

export const column = (table: Table, name: string): Float64Array => table.get(name) ?? NOTHING;
