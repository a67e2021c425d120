import { isBuiltIn, isValidName, NAME_RULE, type Part, partName, VECTOR_INDEX } from "../expression/names.ts";
import type { FieldConfig, PdeConfig } from "../schema/pde.ts";
import { InputError, type KeyPath } from "../support/errors.ts";

export const SOLE_FIELD = "u";

/** A field's name heads a column beside these. */
const COLUMNS = /^(axis|value|reference)(_|$)/;

/** One of the two real fields that stand for a complex one. */
export interface ComplexPart {
  /** Of the complex field. */
  readonly name: string;
  readonly part: Part;
}

/** What a config says of one real field. For a part of a complex field, that part of each expression is meant. */
export interface Statement extends Partial<Omit<FieldConfig, "complex">> {
  readonly name: string;
  readonly path: KeyPath;
  readonly complex?: ComplexPart;
}

const PER_FIELD = ["initial", "terminal", "exact", "complex"] as const;

export function statementsOf(pde: PdeConfig): Statement[] {
  const { fields, rhs, initial, terminal, exact, complex } = pde;
  if (!fields) return realFields(SOLE_FIELD, ["pde"], { rhs, initial, terminal, exact, complex });
  const stray = PER_FIELD.find((key) => key in pde);
  if (stray) throw new InputError(`in a system, each of the fields has its own ${stray}`, { path: ["pde", stray] });
  const statements = Object.entries(fields).flatMap(([name, written]) =>
    realFields(name, ["pde", "fields", name], written),
  );
  const clash = statements.find(({ name, complex }) => complex && Object.hasOwn(fields, name));
  if (!clash) return statements;
  const fault = `"${clash.name}" is taken by a part of the complex field ${clash.complex?.name}`;
  throw new InputError(fault, { path: ["pde", "fields", clash.name], hint: "Choose another name for the field." });
}

function realFields(name: string, path: KeyPath, { complex, ...written }: Partial<FieldConfig>): Statement[] {
  if (!complex) return [{ ...written, name, path }];
  return (["re", "im"] as const).map((part) => ({
    ...written,
    name: partName(name, part),
    path,
    complex: { name, part },
  }));
}

/** As expressions name them. */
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
