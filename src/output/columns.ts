/** The columns of a table that widens, as parameters.csv does when a unit with a new label is born. */
import { replaceFile } from "./files.ts";
import { Cells, CHUNK_BYTES, wholeLines } from "./lines.ts";

/** Moves the cells of a row from one order of columns to another. A column that it lacks is left empty. */
export function mover<Cell>(from: readonly string[], to: readonly string[]): (row: readonly Cell[]) => Cell[] {
  const sources = placesIn(from, to);
  return (row) => sources.map((place) => (place < 0 ? undefined : row[place]) as Cell);
}

/** Where each of the `wanted` names is among `all`, or −1. */
export function placesIn(all: readonly string[], wanted: readonly string[]): number[] {
  const places = new Map<string, number>();
  for (let place = 0; place < all.length; place++) places.set(all[place], place);
  return wanted.map((name) => places.get(name) ?? -1);
}

/** The same for a line of text. It copies whole runs of cells, as a row may have tens of thousands. */
function lineMover(from: readonly string[], to: readonly string[]): (line: string) => string {
  const runs: { first?: number; count: number }[] = [];
  for (const found of placesIn(from, to)) {
    const place = found < 0 ? undefined : found;
    const last = runs.at(-1);
    if (last && place === (last.first === undefined ? undefined : last.first + last.count)) last.count++;
    else runs.push({ first: place, count: 1 });
  }
  const cells = new Cells(from.length);
  return (line) => {
    cells.read(line);
    return runs
      .map(({ first, count }) => (first === undefined ? ",".repeat(count - 1) : cells.text(first, count)))
      .join(",");
  };
}

/** Both sets of columns. Those that differ only in a final number, as `c_1` and `c_7`, stand together and in order. */
export function unionOfColumns(known: readonly string[], more: readonly string[]): readonly string[] {
  const all = new Set([...known, ...more]);
  if (all.size === known.length) return known;
  const byStem = new Map<string, { name: string; label: number }[]>();
  for (const name of all) {
    const [, stem, label] = /^(.*_)(\d+)$/.exec(name) ?? [name, name, "0"];
    if (!byStem.has(stem)) byStem.set(stem, []);
    byStem.get(stem)?.push({ name, label: Number(label) });
  }
  return [...byStem.values()].flatMap((alike) => alike.sort((a, b) => a.label - b.label).map(({ name }) => name));
}

/** Widens or narrows a file to these columns, at a stroke. One after the other restores every byte. */
export function rearrangeFile(path: string, columns: readonly string[], durable: boolean): void {
  const lines = wholeLines(path);
  const header: string[] = lines.next().value?.split(",") ?? [];
  function* rearranged(): Generator<string> {
    const move = lineMover(header, columns);
    let text = `${columns.join(",")}\n`;
    for (const line of lines) {
      text += `${move(line)}\n`;
      if (text.length < CHUNK_BYTES) continue;
      yield text;
      text = "";
    }
    yield text;
  }
  try {
    if (header.length !== columns.length) replaceFile(path, rearranged(), durable);
  } finally {
    lines.return(undefined);
  }
}
