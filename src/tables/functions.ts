/** The functions of `pde.data`. */
import { createHash } from "node:crypto";
import { FUNCTIONS } from "../expression/calls.ts";
import { isBuiltIn, isValidName, NAME_RULE } from "../expression/names.ts";
import { printNumber } from "../expression/print.ts";
import type { Tabulated } from "../expression/scope.ts";
import { constant } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { clamp } from "../maths/vector.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import { placesNamed } from "./columns.ts";
import type { TableFiles } from "./files.ts";
import { type Grid, type GridAxis, gridOf, valueColumn } from "./grid.ts";
import { type Interpolant, interpolantOf } from "./interpolant.ts";
import { numericSheet } from "./sheet.ts";

/** The values that one argument of a table may take. */
export interface TableRange {
  readonly lower: number;
  readonly upper: number;
  /** The error for a value beyond them. `where` says how it came about. */
  fault(value: number, where: string): InputError;
}

/** Beyond an end by this share of the last interval, an argument is taken for one that was rounded in the file. */
const SLACK = 0.01;

export class DataFunctions {
  readonly byName = new Map<string, Tabulated>();
  /** By the key of the knots, for the functions that were used. */
  readonly ranges = new Map<string, TableRange>();

  constructor(data: Readonly<Record<string, { file: string; column?: string }>>, files: TableFiles) {
    for (const [name, { file, column }] of Object.entries(data)) {
      const path = ["pde", "data", name];
      if (!isValidName(name) || isBuiltIn(name) || FUNCTIONS.has(name) || name === "and" || name === "or") {
        const hint = isValidName(name) ? "The expression language has that name." : NAME_RULE;
        throw new InputError(`"${name}" cannot name a table`, { path, hint });
      }
      this.byName.set(name, this.read(name, file, column, files, [...path, "file"]));
    }
  }

  /** The number of arguments in a use says how many of the leading columns are arguments. */
  private read(name: string, written: string, column: string | undefined, files: TableFiles, path: KeyPath): Tabulated {
    const isHeader = (cells: string[]): boolean => column !== undefined && placesNamed(column, cells).length > 0;
    const sheet = files.read(written, path, ({ text, file }) => numericSheet(text, file, isHeader));
    const values = files.read(written, path.with(-1, "column"), () => valueColumn(sheet, column));
    const byArity: Interpolant[] = [];
    const build = (arity: number): Interpolant =>
      files.read(written, path, ({ file }) => {
        const grid = gridOf(sheet, values, arity);
        const interpolant = interpolantOf(grid, `${name}/${arity} ${hashOf(grid)}`);
        for (const [k, { key }] of interpolant.knots.entries())
          this.ranges.set(key, rangeOf(grid.axes[k], name, file, path));
        return interpolant;
      });
    return (args) => {
      byArity[args.length] ??= build(args.length);
      const { knots, at } = byArity[args.length];
      return at(args.map((arg, k) => withinRange(arg, this.ranges.get(knots[k].key) as TableRange, knots[k].values)));
    };
  }
}

/** Of the numbers alone, so that the graphs, and with them the results, do not depend on how the file spells them. */
function hashOf({ axes, values }: Grid): string {
  return [...axes.map(({ knots }) => knots), values]
    .reduce((hash, numbers) => hash.update(numbers), createHash("sha256"))
    .digest("hex");
}

function rangeOf({ name: argument, knots, lines }: GridAxis, name: string, file: string, path: KeyPath): TableRange {
  const [first, second, beforeLast, last] = [0, 1, -2, -1].map((k) => knots.at(k) as number);
  const [from, to] = [first, last].map(printNumber);
  return {
    lower: first - SLACK * (second - first),
    upper: last + SLACK * (last - beforeLast),
    fault(value: number, where: string): InputError {
      const [line, end] = value < first ? [lines[0], `begins at ${from}`] : [lines[1], `ends at ${to}`];
      const hint = `Extend the table, or say what holds beyond it, as in ${name}(min(max(a, ${from}), ${to})) or if(${from} <= a <= ${to}, ${name}(a), 0).`;
      return new InputError(
        `${file}:${line}: ${argument} ${end}, but ${name} is needed at ${printNumber(value)}${where}`,
        { path, hint },
      );
    },
  };
}

/** A constant argument is checked at once, so that the value is a constant too. */
function withinRange(arg: Node, range: TableRange, knots: Float64Array): Node {
  if (arg.op !== "constant") return arg;
  if (arg.value < range.lower || arg.value > range.upper) throw range.fault(arg.value, "");
  return constant(clamp(arg.value, knots[0], knots[knots.length - 1]));
}
