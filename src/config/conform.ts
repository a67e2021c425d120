/** Walks over a config beside its schema. New keys in the schema need nothing here. */
import type { Expression, Language, VectorExpression } from "../expression/language.ts";
import { allows, type JsonSchema, kindOf, schemaOfKey } from "../schema/json-schema.ts";
import type { KeyPath } from "../support/errors.ts";
import { compiledSchema } from "./compiled-schema.ts";
import { isMapping, mapValues } from "./values.ts";

type Change = (value: unknown, schema: JsonSchema, path: KeyPath) => unknown;

/** Changes a value and then what it holds. Unknown keys are left for the validator. */
function rewrite(change: Change, given: unknown, schema: JsonSchema | undefined, path: KeyPath): unknown {
  if (!schema) return given;
  const value = change(given, schema, path);
  const rewriteChild = (child: unknown, key: string | number): unknown =>
    rewrite(change, child, schemaOfKey(schema, key), [...path, key]);
  if (Array.isArray(value)) return value.map(rewriteChild);
  return isMapping(value) ? mapValues(value, rewriteChild) : value;
}

const rewriteConfig = (config: unknown, change: Change): unknown =>
  rewrite(change, config, compiledSchema().schema, []);

/** RK45 for rk45, yes for true, a section left blank, and a name that YAML took for a number. */
export function respell(config: unknown): unknown {
  return rewriteConfig(config, (value, schema) => {
    if (schema.type === "string" && !schema.enum && typeof value === "number") return String(value);
    if (typeof value !== "string") return value;
    if (value === "" && schema.type === "object") return {};
    const word = value.trim().toLowerCase();
    if (allows(schema, "boolean") && /^(true|yes|on|false|no|off)$/.test(word)) return /^(true|yes|on)$/.test(word);
    return schema.enum?.find((name) => name?.toLowerCase() === word.replace(/[_ −‐‑–]/g, "-")) ?? value;
  });
}

/** Also puts keys in the schema's order, so that the order they were typed in does not tell two configs apart. */
export function fillDefaults(config: unknown): unknown {
  return rewriteConfig(config, (value, { properties }) => {
    if (!isMapping(value) || !properties) return value;
    const entries = Object.entries(properties).map(([key, schema]) => [key, value[key] ?? schema.default]);
    const named = Object.keys(value)
      .filter((key) => !Object.hasOwn(properties, key))
      .sort()
      .map((key) => [key, value[key]]);
    return Object.fromEntries([...entries, ...named].filter(([, child]) => child !== undefined));
  });
}

export function evaluateConstants(config: unknown, language: Language): unknown {
  return rewriteConfig(config, (value, schema, path) => {
    const kind = kindOf(schema);
    if (kind === "constant vector") return language.constantVector(value as VectorExpression, path);
    if (kind !== "constant") return value;
    const number = language.constant(value as Expression, path);
    return allows(schema, "integer") ? withoutRoundOff(number) : number;
  });
}

/** 0.07*100 is meant to be 7. */
function withoutRoundOff(number: number): number {
  const whole = Math.round(number);
  return Math.abs(number - whole) <= 4 * Number.EPSILON * Math.abs(whole) ? whole : number;
}
