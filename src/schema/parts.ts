/**
 * Building blocks of the config schema. Static types describe a config after reading, when constant expressions
 * have become numbers; the JSON Schema describes the file, where they are still text.
 */
import { type TObject, type TOptional, type TProperties, type TUnsafe, Type } from "@sinclair/typebox";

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

export function choice<const Name extends string>(description: string, names: readonly Name[]): TUnsafe<Name> {
  return Type.Unsafe<Name>({ type: "string", enum: names, description });
}

export function flag(description: string): TUnsafe<boolean> {
  return Type.Unsafe<boolean>({ type: "boolean", description });
}

type AllOptional<Keys extends TProperties> = { [Key in keyof Keys]: TOptional<Keys[Key]> };

/** A mapping whose keys may all be left out. */
export function section<Keys extends TProperties>(description: string, keys: Keys): TObject<AllOptional<Keys>> {
  const optional = Object.entries(keys).map(([key, schema]) => [key, Type.Optional(schema)]);
  const properties: AllOptional<Keys> = Object.fromEntries(optional);
  return Type.Object(properties, { description, additionalProperties: false });
}
