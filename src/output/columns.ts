/** The columns of a table that widens, as parameters.csv does when a unit with a new label is born. */
import { replaceFile } from "./files.ts";
import { CHUNK_BYTES, wholeLines } from "./lines.ts";

/** Moves the cells of a row from one order of columns to another. A column that it lacks is left empty. */
export function mover<Cell>(from: readonly string[], to: readonly string[]): (row: readonly Cell[]) => Cell[] {
  const places = new Map(from.map((name, place) => [name, place]));
  const sources = to.map((name) => places.get(name) ?? -1);
  return (row) => sources.map((place) => row[place]);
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
    const move = mover<string>(header, columns);
    let text = `${columns.join(",")}\n`;
    for (const line of lines) {
      text += `${move(line.split(",")).join(",")}\n`;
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
