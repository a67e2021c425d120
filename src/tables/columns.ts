/** Finds columns by their names. */
import { InputError } from "../support/errors.ts";
import type { Column } from "./numbers.ts";
import type { Sheet } from "./sheet.ts";

/** "t" or "x1", "x2", ... for the ways in which people write those. */
export function variableNamed(name: string): string | undefined {
  if (/^t$/i.test(name)) return "t";
  const match = /^x(?:[_ ]?(\d+)|\[(\d+)\])?$/i.exec(name);
  return match ? `x${Number(match[1] ?? match[2] ?? 1)}` : undefined;
}

export const listOf = (names: readonly string[]): string =>
  names.length > 5 ? `${names[0]},${names[1]},...,${names.at(-1)}` : names.join(",");

/** The columns of the wanted variables. A coordinate that is not wanted shows a table made for another problem. */
export function variableColumns({ file, header: { line, cells } }: Sheet, wanted: readonly string[]): Column[] {
  const refuse = (cause: string): InputError =>
    new InputError(`${file}:${line}: ${cause}`, { hint: `This run needs the columns ${listOf(wanted)}.` });
  const names = cells.map(variableNamed);
  for (const [index, name] of names.entries()) {
    if (name === undefined || (name === "t" && !wanted.includes(name))) continue;
    if (!wanted.includes(name)) throw refuse(`there is a column ${cells[index]}, but the run has no such coordinate`);
    if (names.indexOf(name) < index) throw refuse(`two columns stand for ${name}`);
  }
  const missing = wanted.find((name) => !names.includes(name));
  if (missing) throw refuse(`the column ${missing} is missing`);
  return wanted.map((name) => ({ name, place: names.indexOf(name) }));
}

/** All but the row numbers that pandas and R put in front, under no name. */
export function ownColumns({ header: { cells }, rows }: Sheet): Column[] {
  const columns = cells.map((name, place) => ({ place, name: name || `column ${place + 1}` }));
  const isUnnamed = /^(Unnamed: 0)?$/.test(cells[0]) && cells.slice(1).some((name) => name !== "");
  return isUnnamed && rows.every((row) => /^\d+$/.test(row.cells[0])) ? columns.slice(1) : columns;
}

const folded = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, " ")
    .trim();
const withoutUnit = (name: string): string => folded(name.replace(/[([][^([]*$/, ""));

/** As written or, failing that, in any letter case, and then without a unit in brackets. */
export function placesNamed(wanted: string, header: readonly string[]): number[] {
  const tests = [
    (name: string) => name === wanted,
    (name: string) => folded(name) === folded(wanted),
    (name: string) => withoutUnit(name) === folded(wanted),
  ];
  const places = tests.map((test) => [...header.keys()].filter((place) => test(header[place])));
  return places.find(({ length }) => length > 0) ?? [];
}
