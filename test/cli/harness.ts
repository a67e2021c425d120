/** Runs the built command line in temporary folders. */
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { afterAll } from "vitest";

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const BIN = fromRoot("bin/ngal.js");
export const HEAT = fromRoot("test/fixtures/heat.yaml");
export const heatSolution = (t, x) => 2 + Math.exp(-t) * Math.sin(x);

/** A folder that goes when the file's tests have ended, and commands that run in it. */
export function workspace() {
  const cwd = mkdtempSync(join(tmpdir(), "ngal-"));
  // Node reads extra certificates at every start, which takes longer than some of these commands.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NGAL_CACHE_DIR: join(cwd, ".cache") };
  const children = [];
  afterAll(() => {
    for (const child of children) child.kill("SIGKILL");
    rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  });
  const path = (...parts) => join(cwd, ...parts);
  const text = (...parts) => readFileSync(path(...parts), "utf8");
  const exec = (command, args, options = {}) =>
    spawnSync(command, args, { cwd, encoding: "utf8", ...options, env: { ...env, ...options.env } });
  const tables = (folder) => {
    const names = readdirSync(path(folder)).filter((name) => name.endsWith(".csv"));
    return Object.fromEntries(names.map((name) => [name, text(folder, name)]));
  };
  return {
    path,
    text,
    exec,
    json: (...parts) => JSON.parse(text(...parts)),
    rows: (...parts) => parse(text(...parts), { columns: true }),
    lineCount: (...parts) => (existsSync(path(...parts)) ? text(...parts).split("\n").length - 1 : 0),
    tables,
    /** For comparing bytes without printing them all. */
    digests: (folder) =>
      Object.entries(tables(folder)).map(([name, bytes]) => [name, createHash("md5").update(bytes).digest("hex")]),
    ngal: (args, options = {}) => exec(process.execPath, [BIN, ...args], options),
    start(args) {
      const child = spawn(process.execPath, [BIN, ...args], { cwd, env });
      children.push(child);
      let stderr = "";
      child.stderr.on("data", (chunk) => {
        stderr += chunk;
      });
      const ended = once(child, "close").then(([status, signal]) => ({ status, signal, stderr }));
      const until = async (condition) => {
        while (!condition()) {
          if (child.exitCode !== null) throw new Error(`the command ended too soon:\n${stderr}`);
          await sleep(5);
        }
      };
      return { child, ended, until };
    },
  };
}
