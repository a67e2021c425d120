import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { parseDocument } from "yaml";
import { shellWord } from "../output/shell.ts";
import { packagePath } from "../run/installation.ts";
import { say } from "../run/wording.ts";
import { InputError } from "../support/errors.ts";
import { makeFolder } from "../support/make-folder.ts";
import { suggest } from "../support/suggest.ts";

interface Template {
  readonly name: string;
  readonly text: string;
}

const SHELVES = { Examples: "configs/examples", "The paper's experiments": "configs" };
const SCHEMA_COMMENT = /^# yaml-language-server:.*\n/m;

function templatesIn(shelf: string): Template[] {
  const folder = packagePath(shelf);
  const files = readdirSync(folder).filter((file) => file.endsWith(".yaml"));
  return files
    .sort()
    .map((file) => ({ name: basename(file, ".yaml"), text: readFileSync(join(folder, file), "utf8") }));
}

function listing(): string {
  const entry = ({ name, text }: Template): string =>
    `  ${name.padEnd(24)} ${String(parseDocument(text).get("description") ?? "").trim()}`.trimEnd();
  const shelves = Object.entries(SHELVES).map(([title, shelf]) => [`${title}:`, ...templatesIn(shelf).map(entry)]);
  return `${shelves.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function findTemplate(name: string): Template {
  const templates = Object.values(SHELVES).flatMap(templatesIn);
  const found = templates.find((template) => template.name === name.toLowerCase().replace(/\.ya?ml$/, ""));
  if (found) return found;
  const names = templates.map((template) => template.name);
  const near = suggest(name, names);
  const hint = near ? `Did you mean "${near}"?` : "`ngal init --list` shows them all; --out names the file to write.";
  throw new InputError(`there is no template named "${name}"`, { hint });
}

/** Relative where the package lies within the project, so that the project can be moved. */
function schemaAddress(from: string): string {
  const schema = packagePath("schemas/config.schema.json");
  const path = relative(from, schema).split(sep).join("/");
  return schema.startsWith(process.cwd() + sep) && !/\s/.test(path) ? path : pathToFileURL(schema).href;
}

/** The copy takes its name from its file, so that a renamed copy gets a run folder of its own. */
function copyOf({ text }: Template, folder: string): string {
  const body = text.replace(SCHEMA_COMMENT, "").replace(/^name:.*\n/m, "");
  return `# yaml-language-server: $schema=${schemaAddress(folder)}\n${body}`;
}

export function init(name: string | undefined, options: { out?: string; list?: boolean; force?: boolean }): void {
  if (options.list || (name === undefined && options.out !== "-")) process.stdout.write(listing());
  if (options.list) return;
  const template = findTemplate(name ?? "starter");
  const file = options.out ?? `${template.name}.yaml`;
  if (file === "-") {
    process.stdout.write(copyOf(template, process.cwd()));
    return;
  }
  if (name === undefined) say("");
  if (existsSync(file) && !options.force) {
    throw new InputError(`${file} exists already`, {
      hint: "Name another file with --out, or replace it with --force.",
    });
  }
  makeFolder(dirname(file));
  writeFileSync(file, copyOf(template, resolve(dirname(file))), { flag: options.force ? "w" : "wx" });
  say(`Wrote ${file}. Edit it, then solve it with: ngal run ${shellWord(file)} --plot`);
  if (name === undefined) say("To start from one of the others instead: ngal init <template>");
}
