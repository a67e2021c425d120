// Loading TypeBox and compiling validators would take longer than all the rest of `ngal validate`, so both happen here.
import { writeFileSync } from "node:fs";
import Ajv from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { overlaySchema, settingsSchema } from "../dist/schema/config.js";

const ajv = new Ajv({
  schemas: { settings: settingsSchema, overlay: overlaySchema },
  code: { source: true },
  allowUnionTypes: true,
  ownProperties: true,
  formats: { expression: true },
});

const code = standalone(ajv, { validateSettings: "settings", validateOverlay: "overlay" });
const schema = `exports.schema = JSON.parse(${JSON.stringify(JSON.stringify(settingsSchema))});`;
writeFileSync(new URL("../dist/schema/compiled.cjs", import.meta.url), `${code}\n${schema}\n`);
