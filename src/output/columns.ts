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
  // One list mostly holds the other in order, and walking along both takes a fraction of a map's time.
  const found = new Array<number>(wanted.length).fill(-1);
  let shared = 0;
  for (let a = 0, w = 0; a < all.length && w < wanted.length; ) {
    if (all[a] === wanted[w]) {
      found[w++] = a++;
      shared++;
    } else if (all.length > wanted.length) a++;
    else w++;
  }
  if (shared === Math.min(all.length, wanted.length)) return found;
  const places = new Map<string, number>();
  for (let place = 0; place < all.length; place++) places.set(all[place], place);
  return wanted.map((name) => places.get(name) ?? -1);
}

/** The same for a line of text. It copies whole runs of cells, as a row may have tens of thousands. */
function lineMover(from: readonly string[], to: readonly string[]): (line: string) => string[] {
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
    return runs.flatMap(({ first, count }, k) => [
      first === undefined ? ",".repeat(count - 1) : cells.text(first, count),
      k < runs.length - 1 ? "," : "\n",
    ]);
  };
}

/** Both sets of columns. Those that differ only in a final number, as `c_1` and `c_7`, stand together and in order. */
export function unionOfColumns(known: readonly string[], more: readonly string[]): readonly string[] {
  const places = placesIn(known, more);
  const fresh = more.filter((_, k) => places[k] < 0);
  if (fresh.length === 0) return known;
  const byStem = new Map<string, string[]>();
  for (const name of known.concat(fresh)) {
    const stem = name.replace(/_\d+$/, "_");
    if (!byStem.has(stem)) byStem.set(stem, []);
    byStem.get(stem)?.push(name);
  }
  // Of two numbers, the shorter is the less.
  const byLabel = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);
  return [...byStem.values()].flatMap((alike) => alike.sort(byLabel));
}

/** Widens or narrows a file to these columns, at a stroke. One after the other restores every byte. */
export function rearrangeFile(path: string, columns: readonly string[], durable: boolean): void {
  const lines = wholeLines(path);
  const header: string[] = lines.next().value?.split(",") ?? [];
  function* rearranged(): Generator<string> {
    const move = lineMover(header, columns);
    let text = `${columns.join(",")}\n`;
    for (const line of lines) {
      // A long row goes out piece by piece, and is never copied whole.
      for (const piece of move(line)) {
        if (text.length + piece.length > CHUNK_BYTES) {
          yield text;
          text = "";
        }
        text += piece;
      }
    }
    yield text;
  }
  try {
    if (header.length !== columns.length) replaceFile(path, rearranged(), durable);
  } finally {
    lines.return(undefined);
  }
}
