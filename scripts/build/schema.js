// Loading TypeBox and compiling a validator would take longer than all the rest of `ngal validate`, so both happen here.
import { writeFileSync } from "node:fs";
import Ajv from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { settingsSchema } from "../../dist/schema/config.js";

export function compileSchema() {
  const ajv = new Ajv({
    schemas: { settings: settingsSchema },
    allErrors: true,
    messages: false,
    code: { source: true },
    allowUnionTypes: true,
    ownProperties: true,
    formats: { expression: true },
  });
  const code = standalone(ajv, { validate: "settings" });
  // The validator holds the schema as a literal, which takes longer to build than JSON takes to parse.
  const json = JSON.stringify(settingsSchema);
  const schema = `exports.schema = JSON.parse(${JSON.stringify(json)});`;
  const shared = code.replace(json, "exports.schema");
  writeFileSync(new URL("../../dist/schema/compiled.cjs", import.meta.url), `"use strict";${schema}\n${shared}\n`);
}
