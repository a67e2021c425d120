/**
 * Building blocks of the config schema. Static types describe a config after reading, when constant expressions
 * have become numbers; the JSON Schema describes the file, where they are still text.
 */
import {
  type Static,
  type TObject,
  type TOptional,
  type TProperties,
  type TSchema,
  type TUnsafe,
  Type,
} from "@sinclair/typebox";

interface Range {
  readonly minimum?: number;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
  readonly default?: number;
}

export const POSITIVE: Range = { exclusiveMinimum: 0 };

export function real(description: string, range: Range = {}): TUnsafe<number> {
  return Type.Unsafe<number>({ type: ["number", "string"], description, ...range });
}

export function whole(description: string, range: Range = { minimum: 1 }): TUnsafe<number> {
  return Type.Unsafe<number>({ type: ["integer", "string"], description, ...range });
}

/** Constants, one per coordinate: a list, or one number or expression in `i`. Reading makes it a list. */
export function constantVector(description: string): TUnsafe<number[]> {
  const items = { type: ["number", "string"] };
  return Type.Unsafe<number[]>({ type: ["array", "number", "string"], items, description });
}

/** Unlike a constant, it stays text in a config that has been read. The format tells the two apart. */
export function expression(description: string): TUnsafe<string | number> {
  return Type.Unsafe<string | number>({ type: ["string", "number"], format: "expression", description });
}

/** Expressions, one per coordinate: a list, or one expression in `i`. */
export function expressionVector(description: string): TUnsafe<string | number | (string | number)[]> {
  const items = { type: ["string", "number"], format: "expression" };
  return Type.Unsafe({ type: ["array", "string", "number"], format: "expression", items, description });
}

export function choice<const Name extends string>(
  description: string,
  names: readonly Name[],
  fallback?: NoInfer<Name>,
): TUnsafe<Name> {
  return Type.Unsafe<Name>({ type: "string", enum: names, description, default: fallback });
}

export function flag(description: string, fallback?: boolean): TUnsafe<boolean> {
  return Type.Unsafe<boolean>({ type: "boolean", description, default: fallback });
}

/** A mapping that needs those of its keys that are neither optional nor have a default. Reading fills defaults in. */
export function mapping<Keys extends TProperties>(description: string, keys: Keys): TObject<Keys> {
  const schema = Type.Object(keys, { description, additionalProperties: false });
  const needed = (schema.required ?? []) as string[];
  return Object.assign(schema, { required: needed.filter((key) => keys[key].default === undefined) });
}

/** A mapping whose keys the user names. */
export function named<Entry extends TSchema>(
  description: string,
  entry: Entry,
): TUnsafe<Record<string, Static<Entry>>> {
  return Type.Unsafe({ type: "object", additionalProperties: entry, description });
}

type AllOptional<Keys extends TProperties> = { [Key in keyof Keys]: TOptional<Keys[Key]> };

/** A mapping whose keys may all be left out. */
export function section<Keys extends TProperties>(description: string, keys: Keys): TObject<AllOptional<Keys>> {
  const optional = Object.entries(keys).map(([key, schema]) => [key, Type.Optional(schema)]);
  const properties: AllOptional<Keys> = Object.fromEntries(optional);
  return Type.Object(properties, { description, additionalProperties: false });
}
