/** Writes the files that derive from the config schema. With --check, fails where one of them is stale instead. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileSchema } from "../src/schema/config.ts";
import { describeType, type JsonSchema } from "../src/schema/json-schema.ts";

const INTRODUCTION = `<!-- Generated from src/schema by \`npm run generate\`. -->
# Config reference

Every key of a config. [Equations](equations.md) explains the expression language, variants and \`--set\`.

- Unknown keys are errors. A number may be a constant expression, such as \`2*pi\` or \`1/4\`.
- A vector is a list of \`d\` entries, or one number or expression in the index \`i\` = 1..d.
- \`ngal validate CONFIG\` shows the defaults that a problem gets.

For completion and checking in an editor with a YAML language server, start the file with the path of the schema:

\`\`\`yaml
# yaml-language-server: $schema=../schemas/config.schema.json
\`\`\`
`;

const cell = (text: string): string => text.replace(/[|<*]/g, "\\$&");

function describeValue(schema: JsonSchema, required: boolean): string {
  const { minimum, exclusiveMinimum, maximum } = schema;
  return [
    schema.enum ? schema.enum.map((name) => `\`${name}\``).join(", ") : describeType(schema),
    minimum !== undefined && `≥ ${minimum}`,
    exclusiveMinimum !== undefined && `> ${exclusiveMinimum}`,
    maximum !== undefined && maximum < Number.MAX_SAFE_INTEGER && `≤ ${maximum}`,
    required && "**required**",
  ]
    .filter(Boolean)
    .join(", ");
}

function row(key: string, schema: JsonSchema, required: boolean): string {
  const fallback = schema.default === undefined ? "" : ` Default: ${schema.default}.`;
  return `| \`${key}\` | ${describeValue(schema, required)} | ${cell(schema.description + fallback)} |`;
}

/** The rows of all that a value holds. Keys that were listed before under another name are only referred to. */
function rowsWithin(prefix: string, schema: JsonSchema, listed: Map<string, string>): string[] {
  if (schema.items?.properties) return rowsWithin(`${prefix.slice(0, -1)}[k].`, schema.items, listed);
  const { properties, additionalProperties: entry } = schema;
  const named = (): string[] =>
    entry ? [row(`${prefix}NAME`, entry, false), ...rowsWithin(`${prefix}NAME.`, entry, listed)] : [];
  if (!properties) return named();
  const keys = JSON.stringify([properties, entry]);
  const first = listed.get(keys);
  if (first) return [`| \`${prefix}*\` | | As \`${first}*\`. |`];
  listed.set(keys, prefix);
  const own = Object.entries(properties).flatMap(([key, child]) => [
    row(prefix + key, child, schema.required?.includes(key) ?? false),
    ...rowsWithin(`${prefix}${key}.`, child, listed),
  ]);
  return [...own, ...named()];
}

const table = (rows: string[]): string => ["| key | value | meaning |", "| --- | --- | --- |", ...rows].join("\n");

function referencePage(): string {
  const keys = Object.entries(fileSchema.properties ?? {});
  const plain = keys.filter(([, schema]) => !schema.properties).map(([key, schema]) => row(key, schema, false));
  const sections = keys
    .filter(([, schema]) => schema.properties)
    .map(([key, schema]) => `## ${key}\n\n${schema.description}\n\n${table(rowsWithin("", schema, new Map()))}\n`);
  return [INTRODUCTION, `## Top level\n\n${table(plain)}\n`, ...sections].join("\n");
}

const FILES: Record<string, string> = {
  "schemas/config.schema.json": `${JSON.stringify(fileSchema, null, 2)}\n`,
  "docs/config.md": referencePage(),
};

for (const [name, content] of Object.entries(FILES)) {
  const file = new URL(`../${name}`, import.meta.url);
  if (!process.argv.includes("--check")) {
    mkdirSync(new URL(".", file), { recursive: true });
    writeFileSync(file, content);
  } else if (!existsSync(file) || readFileSync(file, "utf8") !== content) {
    console.error(`${name} is stale: run npm run generate`);
    process.exitCode = 1;
  }
}
