/** The schema and its ajv validator, as scripts/after-build.js wrote them. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type { ValidateFunction } from "ajv";
import type { JsonSchema } from "../schema/json-schema.ts";

interface CompiledSchema {
  readonly schema: JsonSchema;
  readonly validate: ValidateFunction;
}

/** The same place from src/config and from dist/config. */
const FILE = fileURLToPath(new URL("../../dist/schema/compiled.cjs", import.meta.url));

let compiled: CompiledSchema | undefined;

export function compiledSchema(): CompiledSchema {
  if (!compiled && !existsSync(FILE)) throw new Error(`${FILE} is missing: run npm run build`);
  compiled ??= createRequire(import.meta.url)(FILE) as CompiledSchema;
  return compiled;
}
