/** The part of JSON Schema that the config uses. Nothing here needs TypeBox, so it is cheap to load. */

export interface JsonSchema {
  readonly $schema?: string;
  readonly title?: string;
  readonly description?: string;
  readonly type: string | readonly string[];
  readonly format?: string;
  readonly enum?: readonly (string | null)[];
  readonly default?: unknown;
  readonly minimum?: number;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | false;
  readonly required?: readonly string[];
}

export const allows = (schema: JsonSchema, type: string): boolean => [schema.type].flat().includes(type);

export function schemaOfKey(schema: JsonSchema, key: string | number): JsonSchema | undefined {
  if (typeof key === "number") return schema.items;
  if (schema.properties && Object.hasOwn(schema.properties, key)) return schema.properties[key];
  return schema.additionalProperties || undefined;
}

export type ValueKind = "constant" | "constant vector" | "expression" | "other";

export function kindOf(schema: JsonSchema): ValueKind {
  if (schema.format === "expression") return "expression";
  if (!allows(schema, "string") || !(allows(schema, "number") || allows(schema, "integer"))) return "other";
  return allows(schema, "array") ? "constant vector" : "constant";
}

/** What the schema takes, in users' words. */
export function describeType(schema: JsonSchema): string {
  if (schema.enum) return `one of ${schema.enum.filter((name) => name !== null).join(", ")}`;
  const kind = kindOf(schema);
  if (kind === "constant") return allows(schema, "integer") ? "a whole number" : "a number";
  if (kind === "constant vector") return "a number or a list of numbers";
  if (kind === "expression") {
    const keys = Object.keys(schema.properties ?? {}).join(" or ");
    if (allows(schema, "object")) return `an expression or a mapping${keys && ` with ${keys}`}`;
    return allows(schema, "array") ? "an expression or a list of expressions" : "an expression";
  }
  if (allows(schema, "object")) return "a mapping";
  if (allows(schema, "array")) return "a list";
  return allows(schema, "boolean") ? "true or false" : "text";
}

/** The schema of a change to a value: no key is required, and null removes one. A list is replaced whole. */
export function overlayOf(schema: JsonSchema): JsonSchema {
  const { properties, additionalProperties } = schema;
  return {
    ...schema,
    type: [schema.type, "null"].flat(),
    enum: schema.enum && [...schema.enum, null],
    default: undefined,
    required: undefined,
    properties: properties && Object.fromEntries(Object.entries(properties).map(([key, s]) => [key, overlayOf(s)])),
    additionalProperties: additionalProperties && overlayOf(additionalProperties),
  };
}
