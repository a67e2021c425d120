// Loading TypeBox and compiling a validator would take longer than all the rest of `ngal validate`, so both happen here.
import { writeFileSync } from "node:fs";
import Ajv from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { settingsSchema } from "../../dist/schema/config.js";

/** The validator holds a copy of its schema. A key that is named `description` has a schema for its value, and stays. */
const withoutProse = (schema) =>
  JSON.parse(
    JSON.stringify(schema, (key, value) => (key === "description" && typeof value === "string" ? undefined : value)),
  );

export function compileSchema() {
  const ajv = new Ajv({
    schemas: { settings: withoutProse(settingsSchema) },
    allErrors: true,
    messages: false,
    code: { source: true },
    allowUnionTypes: true,
    ownProperties: true,
    formats: { expression: true },
  });
  const code = standalone(ajv, { validate: "settings" });
  const schema = `exports.schema = JSON.parse(${JSON.stringify(JSON.stringify(settingsSchema))});`;
  writeFileSync(new URL("../../dist/schema/compiled.cjs", import.meta.url), `${code}\n${schema}\n`);
}
