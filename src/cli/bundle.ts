/**
 * Starts the CLI from one script and V8's cache of its bytecode, both made by the build. Node would take longer to
 * find and compile the modules than `ngal validate` takes to run.
 */
import { createRequire } from "node:module";
import type { Script } from "node:vm";

// Unlike `import`, this does not wake all of a built-in module's lazy exports.
const require = createRequire(import.meta.url);
const { closeSync, openSync, readSync, statSync }: typeof import("node:fs") = require("node:fs");
const vm: typeof import("node:vm") = require("node:vm");

const SCRIPT_FILE = new URL("../bundle/cli.js", import.meta.url);
export const CACHE_FILE = new URL("../bundle/cli.cache", import.meta.url);

/** V8 ignores a cache that another version of it has made. */
export function loadScript(): Script {
  const [scriptSize, cacheSize] = [statSync(SCRIPT_FILE).size, statSync(CACHE_FILE, { throwIfNoEntry: false })?.size];
  // Fresh memory takes longer than reading does, so both files pass through one buffer.
  const buffer = Buffer.allocUnsafeSlow(Math.max(scriptSize, cacheSize ?? 0));
  const code = readInto(buffer, SCRIPT_FILE).toString("latin1");
  const cachedData = cacheSize ? readInto(buffer, CACHE_FILE) : undefined;
  return new vm.Script(code, { filename: SCRIPT_FILE.href, cachedData });
}

function readInto(buffer: Buffer, file: URL): Buffer {
  const descriptor = openSync(file, "r");
  let length = 0;
  for (let count = 1; count > 0 && length < buffer.length; length += count) {
    count = readSync(descriptor, buffer, length, buffer.length - length, null);
  }
  closeSync(descriptor);
  return buffer.subarray(0, length);
}

export function runScript(script: Script, argv: readonly string[]): Promise<void> {
  const importModule = (name: string): Promise<unknown> => import(name);
  return script.runInThisContext()({ require, importModule, bundleUrl: SCRIPT_FILE.href, argv });
}
