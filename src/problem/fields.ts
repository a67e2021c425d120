import { isBuiltIn, isValidName, NAME_RULE, VECTOR_INDEX } from "../expression/names.ts";
import type { PdeConfig } from "../schema/pde.ts";
import { InputError } from "../support/errors.ts";

export const SOLE_FIELD = "u";

/** A field's name heads a column beside these. */
const COLUMNS = /^(axis|value|reference)(_|$)/;

export function fieldNames({ fields }: PdeConfig): string[] {
  if (!fields) return [SOLE_FIELD];
  const names = Object.keys(fields);
  if (names.length === 0) throw new InputError("a system needs at least one field", { path: ["pde", "fields"] });
  for (const name of names) {
    const path = ["pde", "fields", name];
    if (!isValidName(name)) throw new InputError(`"${name}" cannot name a field`, { path, hint: NAME_RULE });
    if (isBuiltIn(name) || name === VECTOR_INDEX || COLUMNS.test(name)) {
      const owner = COLUMNS.test(name) ? "the columns of the results" : "the expression language";
      throw new InputError(`"${name}" is taken by ${owner}`, { path, hint: "Choose another name for the field." });
    }
  }
  return names;
}
