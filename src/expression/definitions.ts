/** Reads `pde.define`, and checks what can be checked before any index has a value: names and cycles. */
import { InputError, type KeyPath } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import type { Signatures } from "./calls.ts";
import { isBuiltIn, isBuiltInValue, isValidName, NAME_RULE, unknownName, VECTOR_INDEX } from "./names.ts";
import { parse } from "./parse.ts";
import { faultAt, freeNames, type Name, type Syntax } from "./syntax.ts";

export type Written = string | number | readonly Written[];
export type Body = Syntax | Body[];

export interface Definition {
  /** The indices in its key, as in h[i]. */
  readonly parameters: readonly string[];
  readonly body: Body;
  /** How many indices a use must give: one for each parameter, or for each level of a list. */
  readonly rank: number;
}

export type Definitions = ReadonlyMap<string, Definition>;

const DEFINE: KeyPath = ["pde", "define"];

export function readDefinitions(
  define: Readonly<Record<string, Written>>,
  fields: readonly string[],
  functions: Signatures,
): Definitions {
  const definitions = new Map<string, Definition>();
  for (const [key, written] of Object.entries(define)) {
    const path = [...DEFINE, key];
    const [name, ...parameters] = readKey(key, fields, path);
    if (definitions.has(name)) throw new InputError(`"${name}" is defined twice`, { path });
    const body = readBody(written, path, functions);
    const rank = Array.isArray(body) ? depthOf(body, path) : parameters.length;
    if (parameters.length > 0 && parameters.length !== rank) {
      throw new InputError("the indices in the name do not match the levels of the list", { path });
    }
    definitions.set(name, { parameters, body, rank });
  }
  checkUses(definitions, fields);
  return definitions;
}

/** The name and then its indices, from a, h[i], A[i, j] or A[i][j]. */
function readKey(key: string, fields: readonly string[], path: KeyPath): string[] {
  const [, head = "", tail] = /^([^[\]]+)(?:\[(.*)\])?$/.exec(key) ?? [];
  const [name, ...parameters] = [head, ...(tail?.split(/,|\]\[/) ?? [])].map((part) => part.trim());
  if (![name, ...parameters].every(isValidName)) {
    const hint = `${NAME_RULE} It may have indices, as in h[i] or A[i, j]; for single entries write a list.`;
    throw new InputError(`"${key}" cannot be defined`, { path, hint });
  }
  const taken = [name, ...parameters].find((part) => isBuiltIn(part) || fields.includes(part));
  if (taken !== undefined || name === VECTOR_INDEX) {
    const hidden = taken ?? name;
    const what = fields.includes(hidden) ? "a field" : "a built-in name";
    throw new InputError(`"${hidden}" would hide ${what}`, { path, hint: "Choose another name." });
  }
  if (new Set(parameters).size < parameters.length) throw new InputError("an index is named twice", { path });
  return [name, ...parameters];
}

function readBody(written: Written, path: KeyPath, functions: Signatures): Body {
  if (typeof written !== "object") return parse(written, path, functions);
  return written.map((entry, k) => readBody(entry, [...path, k], functions));
}

function depthOf(body: Body, path: KeyPath): number {
  if (!Array.isArray(body)) return 0;
  const depths = new Set(body.map((entry) => depthOf(entry, path)));
  if (depths.size !== 1) throw new InputError("a list must hold either expressions or lists of them", { path });
  return 1 + [...depths][0];
}

export const entriesOf = (body: Body): Syntax[] => (Array.isArray(body) ? body.flatMap(entriesOf) : [body]);

export const usesIn = (body: Body): Name[] => entriesOf(body).flatMap((entry) => [...freeNames(entry).values()]);

function checkUses(definitions: Definitions, fields: readonly string[]): void {
  const checked = new Set<string>();
  const check = (name: string, trail: readonly string[]): void => {
    const definition = definitions.get(name);
    if (!definition || checked.has(name)) return;
    for (const use of usesIn(definition.body)) {
      if (definition.parameters.includes(use.name) || isBuiltInValue(use.name) || fields.includes(use.name)) continue;
      if (!definitions.has(use.name)) throw unknownName(use, fields, definitions.keys());
      const longer = [...trail, use.name];
      if (trail.includes(use.name)) {
        throw faultAt(use.place, `the definitions form a cycle: ${longer.slice(trail.indexOf(use.name)).join(" → ")}`);
      }
      if (trail.length >= LIMITS.expressionDepth) {
        throw faultAt(use.place, `definitions are nested deeper than the limit of ${LIMITS.expressionDepth}`);
      }
      check(use.name, longer);
    }
    checked.add(name);
  };
  for (const name of definitions.keys()) check(name, [name]);
}
