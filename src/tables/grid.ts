/** A table's rows as the values of a function on a grid, of one argument or two. */
import { intervalAt } from "../maths/curve.ts";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { didYouMean } from "../support/suggest.ts";
import { ownColumns, placesNamed } from "./columns.ts";
import { type Column, numbersIn } from "./numbers.ts";
import type { Sheet } from "./sheet.ts";

export interface GridAxis {
  readonly name: string;
  /** Rising. */
  readonly knots: Float64Array;
  /** The lines of the least and the greatest. */
  readonly lines: readonly [number, number];
}

export interface Grid {
  readonly axes: readonly GridAxis[];
  /** Row-major over the axes. */
  readonly values: Float64Array;
}

export function valueColumn(sheet: Sheet, wanted: string | undefined): Column {
  const { file, header } = sheet;
  const columns = ownColumns(sheet);
  const places = wanted === undefined ? [header.cells.length - 1] : placesNamed(wanted, header.cells);
  const column = columns.find(({ place }) => place === places[0]);
  if (column && places.length === 1) return column;
  if (column) throw new InputError(`${file}:${header.line}: ${places.length} columns are named "${wanted}"`);
  const names = header.cells.filter((name) => name !== "");
  const hint =
    names.length === 0
      ? "The table has no header with a name for each column."
      : (didYouMean(wanted ?? "", names) ?? `The columns are ${names.join(", ")}.`);
  throw new InputError(`${file}:${header.line}: there is no column "${wanted}"`, { hint });
}

export function gridOf(sheet: Sheet, value: Column, arity: number): Grid {
  const { file, header, rows } = sheet;
  const leading = ownColumns(sheet).filter(({ place }) => place < value.place);
  if (leading.length < arity) {
    const needed = arity === 1 ? "a column for the argument" : "two columns for the arguments";
    throw new InputError(`${file}:${header.line}: the values in ${value.name} need ${needed} before them`);
  }
  if (rows.length > LIMITS.functionValues) {
    const hint = "Thin the table out.";
    throw new InputError(`${file}: a function has more than the limit of ${LIMITS.functionValues} values`, { hint });
  }
  const [given, ...args] = numbersIn(rows, [value, ...leading.slice(0, arity)], file);
  const axes = args.map((column, k) => axisOf(column, leading[k].name, sheet));
  const placeOf = (row: number): number =>
    axes.reduce((place, { knots }, k) => place * knots.length + intervalAt(knots, args[k][row]), 0);
  const rowAt = new Map<number, number>();
  for (const [row, { line }] of rows.entries()) {
    const earlier = rowAt.get(placeOf(row)) ?? row;
    rowAt.set(placeOf(row), earlier);
    if (given[earlier] === given[row]) continue;
    const where = axes.map(({ name }, k) => `${name} = ${args[k][row]}`).join(", ");
    const hint =
      leading.length > arity
        ? "For values on a grid, use the function with two arguments."
        : "Keep one of them. For a jump, let the two arguments differ a little.";
    throw new InputError(
      `${file}:${line}: ${where} has the value ${given[row]} here, but ${given[earlier]} on line ${rows[earlier].line}`,
      { hint },
    );
  }
  checkComplete(rowAt, axes, sheet, args[0]);
  return { axes, values: Float64Array.from({ length: rowAt.size }, (_, place) => given[rowAt.get(place) as number]) };
}

function axisOf(column: Float64Array, name: string, { file, rows }: Sheet): GridAxis {
  const knots = Float64Array.from(new Set(column)).sort();
  if (knots.length < 2)
    throw new InputError(`${file}:${rows[0].line}: ${name} takes only one value; a function needs two`);
  const lineOf = (knot: number): number => rows[column.indexOf(knot)].line;
  return { name, knots, lines: [lineOf(knots[0]), lineOf(knots[knots.length - 1])] };
}

function checkComplete(
  rowAt: ReadonlyMap<number, number>,
  [outer, inner]: readonly GridAxis[],
  { file, rows }: Sheet,
  outerColumn: Float64Array,
): void {
  if (!inner || rowAt.size === outer.knots.length * inner.knots.length) return;
  let gap = 0;
  while (rowAt.has(gap)) gap++;
  const [a, b] = [outer.knots[Math.floor(gap / inner.knots.length)], inner.knots[gap % inner.knots.length]];
  const fault = `${outer.name} = ${a} has no row with ${inner.name} = ${b}, so the grid has a gap`;
  const hint = "A function of two arguments needs a row for every pair of them.";
  throw new InputError(`${file}:${rows[outerColumn.indexOf(a)].line}: ${fault}`, { hint });
}
