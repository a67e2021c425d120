/** Vectors and matrices, written as lists or as one expression in the indices. */
import { InputError, type KeyPath } from "../support/errors.ts";
import { freeNames, type Syntax } from "./syntax.ts";

export type Expression = string | number;
export type VectorExpression = Expression | readonly Expression[];
export type MatrixExpression = Expression | readonly VectorExpression[];

/** The index that runs over a matrix's columns. */
export const COLUMN_INDEX = "j";

export interface Reader {
  readonly dimension: number;
  parse(written: Expression, path: KeyPath): Syntax;
  isDefined(name: string): boolean;
}

export function vectorEntries(written: VectorExpression, path: KeyPath, { dimension, parse }: Reader): Syntax[] {
  if (typeof written !== "object") return Array(dimension).fill(parse(written, path));
  return ofLength(dimension, written, path).map((entry, k) => parse(entry, [...path, k]));
}

/** Nothing if a vector or a scalar was written. */
export function matrixEntries(written: MatrixExpression, path: KeyPath, reader: Reader): Syntax[][] | undefined {
  if (typeof written !== "object") {
    const row = vectorEntries(written, path, reader);
    return freeNames(row[0]).has(COLUMN_INDEX) && !reader.isDefined(COLUMN_INDEX) ? row.map(() => row) : undefined;
  }
  if (!written.some(Array.isArray)) return undefined;
  return ofLength(reader.dimension, written, path).map((row, i) => {
    if (typeof row === "object") return vectorEntries(row, [...path, i], reader);
    throw new InputError("each row of a matrix must be a list", { path: [...path, i] });
  });
}

function ofLength<Entry>(dimension: number, written: readonly Entry[], path: KeyPath): readonly Entry[] {
  if (written.length === dimension) return written;
  const commas = written.length > dimension ? " A decimal comma splits a number in two: write 0.5." : "";
  const count = `${written.length} ${written.length === 1 ? "entry" : "entries"}`;
  throw new InputError(`the list has ${count}, but pde.dimension is ${dimension}`, {
    path,
    hint: `Give one entry for each coordinate, or one expression in i for all.${commas}`,
  });
}
