/**
 * Starts the CLI from one script and V8's cache of its bytecode, both made by the build. Node would take longer to
 * find and compile the modules than `ngal validate` takes to run.
 */
import { createRequire } from "node:module";
import type { Script } from "node:vm";

// Unlike `import`, this does not wake all of a built-in module's lazy exports.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync }: typeof import("node:fs") = require("node:fs");
const vm: typeof import("node:vm") = require("node:vm");

const SCRIPT_FILE = new URL("../bundle/cli.js", import.meta.url);
export const CACHE_FILE = new URL("../bundle/cli.cache", import.meta.url);

/** V8 ignores a cache that another version of it has made. */
export function loadScript(): Script {
  const cachedData = existsSync(CACHE_FILE) ? readFileSync(CACHE_FILE) : undefined;
  return new vm.Script(readFileSync(SCRIPT_FILE, "latin1"), { filename: SCRIPT_FILE.href, cachedData });
}

export function runScript(script: Script, argv: readonly string[]): Promise<void> {
  const importModule = (name: string): Promise<unknown> => import(name);
  return script.runInThisContext()({ require, importModule, bundleUrl: SCRIPT_FILE.href, argv });
}
