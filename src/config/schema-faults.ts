/** Checks values against the schema, and says what ajv found in users' words. */
import type { ErrorObject } from "ajv";
import { checkBoundarySpelling } from "../problem/boundary/spellings.ts";
import { describeType, type JsonSchema, kindOf, schemaOfKey } from "../schema/json-schema.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";
import { compiledSchema } from "./compiled-schema.ts";
import { childOf, formatPath, isMapping } from "./values.ts";

interface Subject {
  readonly path: KeyPath;
  readonly value: unknown;
  readonly schema: JsonSchema;
}

export function checkSettings(config: unknown): void {
  const [error] = errorsIn(config);
  if (error) throw toFault(error, subjectOf(error, config));
}

/** For a part of a config: any key may be missing or null. */
export function checkOverlay(overlay: unknown): void {
  checkBoundarySpelling(childOf(overlay, "pde"));
  for (const error of errorsIn(overlay)) {
    const subject = subjectOf(error, overlay);
    if (error.keyword !== "required" && subject.value !== null) throw toFault(error, subject);
  }
}

function errorsIn(value: unknown): ErrorObject[] {
  const { validate } = compiledSchema();
  return validate(value) ? [] : (validate.errors ?? []);
}

function subjectOf({ instancePath }: ErrorObject, value: unknown): Subject {
  let subject: Subject = { path: [], value, schema: compiledSchema().schema };
  for (const segment of instancePath.split("/").slice(1)) {
    const key = Array.isArray(subject.value) ? Number(segment) : segment.replaceAll("~1", "/").replaceAll("~0", "~");
    const schema = schemaOfKey(subject.schema, key) ?? subject.schema;
    subject = { path: [...subject.path, key], value: childOf(subject.value, key), schema };
  }
  return subject;
}

const COMPARISONS: Record<string, string> = {
  ">=": "at least",
  ">": "greater than",
  "<=": "at most",
  "<": "less than",
};

function toFault({ keyword, params }: ErrorObject, subject: Subject): InputError {
  const { path, value, schema } = subject;
  if (keyword === "additionalProperties") return unknownKey(params.additionalProperty, subject);
  if (keyword === "required") {
    const hint = schemaOfKey(schema, params.missingProperty)?.description;
    const key = params.missingProperty;
    return new InputError(`the key "${key}" is missing`, { path, hint: hint && `${key}: ${hint}` });
  }
  if (keyword === "minItems") return new InputError("the list is empty", { path });
  if (params.comparison) {
    return new InputError(`must be ${COMPARISONS[params.comparison]} ${params.limit}, not ${value}`, { path });
  }
  if (keyword !== "type" && keyword !== "enum")
    return new InputError(`breaks the schema's rule "${keyword}"`, { path });
  return new InputError(`expected ${describeType(schema)}, not ${describeValue(value)}`, {
    path,
    hint: hintForValue(subject),
  });
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (isMapping(value)) return "a mapping";
  if (value === null || value === undefined || value === "") return "nothing";
  return typeof value === "string" ? `"${value}"` : String(value);
}

function hintForValue({ path, value, schema }: Subject): string | undefined {
  if (value === "") return undefined;
  if (typeof value === "string" && schema.enum) return didYouMean(value, schema.enum.map(String));
  if (typeof value === "string" && /^\w+[:=]\S/.test(value)) return "Write key: value, with a colon and a space.";
  if (typeof value === "string" && schema.properties?.type) return `Write ${path.at(-1)}: { type: ${value} }.`;
  if (kindOf(schema) === "expression" && Array.isArray(value)) {
    return "YAML takes a leading [ or a minus and a space for a list: quote the expression.";
  }
  return schema.properties && `Its keys are ${Object.keys(schema.properties).join(", ")}.`;
}

function unknownKey(key: string, { path, schema }: Subject): InputError {
  const keys = Object.keys(schema.properties ?? {});
  if (path.length === 0 && key !== "variants") keys.push("variants");
  const homes = homesOf(key, compiledSchema().schema, []).map(formatPath);
  const hint =
    (/^\w+\.\w/.test(key) ? "In a file, nest the keys; dots are for --set." : undefined) ??
    (homes.length > 0 ? `It belongs under ${homes.join(" or ")}; check the indentation.` : undefined) ??
    didYouMean(key, keys) ??
    `The keys here are ${keys.join(", ")}.`;
  return new InputError("unknown key", { path: [...path, key], hint });
}

/** The sections that have such a key. */
function homesOf(key: string, schema: JsonSchema, path: KeyPath): KeyPath[] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, child]) => {
    if (name !== key) return homesOf(key, child, [...path, name]);
    return [path.length > 0 ? path : ["the top level"]];
  });
}
