/** Which names are taken, and what to say about one that is unknown. */
import type { InputError } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";
import { FUNCTIONS, RESERVED_FUNCTIONS } from "./calls.ts";
import { hintForForeignFunction, hintForForeignName } from "./spellings.ts";
import { faultAt, type Name } from "./syntax.ts";

const VALUES = ["t", "x", "d", "pi"];

/** The index that runs over a vector's entries. */
export const VECTOR_INDEX = "i";

export type Part = "re" | "im";

/** A complex field is solved for as two real ones. */
export const partName = (field: string, part: Part): string => `${field}_${part}`;

/** π is read as pi wherever it stands, so it cannot be part of a name. */
export const isValidName = (name: string): boolean => /^[\p{L}_][\p{L}\d_]*$/u.test(name) && !name.includes("π");
export const NAME_RULE = "A name is made of letters, digits and _, and does not start with a digit.";

export const isNumberedCoordinate = (name: string): boolean => /^x[1-9]\d*$/.test(name);
export const isBuiltInValue = (name: string): boolean => VALUES.includes(name) || isNumberedCoordinate(name);
export const isBuiltIn = (name: string): boolean => isBuiltInValue(name) || RESERVED_FUNCTIONS.has(name);

export function unknownName(
  { name, place, indices }: Name,
  fields: readonly string[],
  defined: Iterable<string>,
): InputError {
  const signature = FUNCTIONS.get(name);
  if (signature) return faultAt(place, `${name} is a function`, `Write ${signature.usage}.`);
  const hint =
    (indices.length > 0 ? hintForSquareCall(name) : undefined) ??
    hintForHabit(name, fields) ??
    didYouMean(name, [...defined, ...fields, ...VALUES, ...FUNCTIONS.keys()]) ??
    "Give it a value under pde.define.";
  return faultAt(place, `unknown name "${name}"`, hint);
}

/** Mathematica's Sin[x]. */
function hintForSquareCall(name: string): string | undefined {
  if (!/^[A-Z]./.test(name)) return undefined;
  const signature = FUNCTIONS.get(name.toLowerCase());
  return signature ? `Write ${signature.usage}.` : hintForForeignFunction(name);
}

function hintForHabit(name: string, fields: readonly string[]): string | undefined {
  const [, field, letters] = /^(.+?)_?(x{1,8})$/.exec(name) ?? [];
  if (fields.includes(field)) return `Write diff(${field}, x${letters.length > 1 ? `, ${letters.length}` : ""}).`;
  const [, whole, part] = /^(.+)_(re|im)$/.exec(name) ?? [];
  if (fields.includes(whole)) return `Write ${part}(${whole}).`;
  if (name === "u") return `The fields of this system are ${fields.join(", ")}.`;
  if (!/^[ij]$/.test(name)) return hintForForeignName(name);
  return (
    `An index exists inside sum(${name}, e) or min(${name} = 1..n, e), in a definition such as h[${name}], ` +
    "and as i in a vector. The imaginary unit is 1j."
  );
}
