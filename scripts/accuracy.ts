/**
 * Solves equations with known solutions on default settings, at several tolerances. It fails on a missed tolerance, on
 * any warning, on an estimate that is off by more than a factor of ten, and where there is no reference to tell.
 *
 *     npm run test:accuracy -- [--tolerance 1e-3] [--seed 0] [--jobs 2] [CONFIG...]
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { availableThreads } from "../src/backend/cpu/allowance.ts";
import { faultsOf, type Measured } from "./accuracy/verdict.ts";

const EXAMPLES = [
  "burgers",
  "double-well",
  "heat-box",
  "kuramoto-sivashinsky",
  "reaction-diffusion",
  "schroedinger",
  "wave",
];
const FOLDERS = ["test/accuracy/first", "test/accuracy/second"];

const bundled = (): string[] => [
  ...EXAMPLES.map((name) => `configs/examples/${name}.yaml`),
  ...FOLDERS.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name))),
];

/** NaN if the column is missing or has a gap. */
function largest(file: string, column: string): number {
  const rows = parse<Record<string, string>>(readFileSync(file), { columns: true });
  return Math.max(...rows.map((row) => (row[column] ? Number(row[column]) : Number.NaN)));
}

type Outcome = (Measured & { units: number; seconds: number }) | string;

async function measure(file: string, flags: string[], out: string): Promise<Outcome> {
  const command = [
    "bin/ngal.js",
    "run",
    file,
    ...flags,
    "--out",
    out,
    "--force",
    "--quiet",
    "--json",
    "--threads",
    "1",
  ];
  const run = spawn(process.execPath, command);
  const [stdout, stderr, [status]] = await Promise.all([text(run.stdout), text(run.stderr), once(run, "close")]);
  if (status !== 0) return stderr.trim().split("\n")[0];
  const { seconds, warnings } = JSON.parse(stdout);
  return {
    error: largest(join(out, "errors.csv"), "rel_l2"),
    estimate: largest(join(out, "errors.csv"), "error_estimate"),
    warnings,
    units: largest(join(out, "steps.csv"), "units"),
    seconds: seconds.total,
  };
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    tolerance: { type: "string", multiple: true, default: ["1e-2", "1e-3", "1e-5"] },
    seed: { type: "string", default: "0" },
    jobs: { type: "string", default: String(availableThreads()) },
  },
});
const files = positionals.length > 0 ? positionals : bundled();
const cases = values.tolerance.flatMap((tolerance) => files.map((file) => ({ file, tolerance })));
const scratch = mkdtempSync(join(tmpdir(), "ngal-accuracy-"));
const rows: string[] = [];
let [begun, printed, passed, failed] = [0, 0, 0, 0];

/** Takes one case after another. The rows come out in the cases' order, whichever ends first. */
async function work(out: string): Promise<void> {
  for (let index = begun++; index < cases.length; index = begun++) {
    const { file, tolerance } = cases[index];
    const found = await measure(file, ["--tolerance", tolerance, "--seed", values.seed], out);
    const faults = typeof found === "string" ? [found] : faultsOf(found, Number(tolerance));
    const figures =
      typeof found === "string"
        ? ["", "", "", ""]
        : [found.error.toExponential(1), found.estimate.toExponential(1), found.units, found.seconds.toFixed(1)];
    rows[index] = `| ${[basename(file, ".yaml"), tolerance, ...figures, faults.join("; ")].join(" | ")} |`;
    while (rows[printed]) console.log(rows[printed++]);
    if (faults.length > 0) failed++;
    else passed++;
  }
}

console.log(`| equation | tolerance | worst error | estimate | most units | seconds | |\n|${" --- |".repeat(7)}`);
await Promise.all(Array.from({ length: Number(values.jobs) }, (_, job) => work(join(scratch, String(job)))));
rmSync(scratch, { recursive: true });
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
