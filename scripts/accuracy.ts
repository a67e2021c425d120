/**
 * Solves equations with known solutions on default settings, at several tolerances. It fails on a missed tolerance, on
 * any warning, on an estimate that is off by more than a factor of ten, and where there is no reference to tell.
 *
 *     npm run test:accuracy -- [--tolerance 1e-3] [--seed 0] [CONFIG...]
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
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

function measure(file: string, flags: string[], out: string): (Measured & { units: number; seconds: number }) | string {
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
  const run = spawnSync(process.execPath, command, { encoding: "utf8" });
  if (run.status !== 0) return run.stderr.trim().split("\n")[0];
  const { seconds, warnings } = JSON.parse(run.stdout);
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
  },
});
const scratch = mkdtempSync(join(tmpdir(), "ngal-accuracy-"));
let [passed, failed] = [0, 0];
console.log(`| equation | tolerance | worst error | estimate | most units | seconds | |\n|${" --- |".repeat(7)}`);
for (const tolerance of values.tolerance) {
  for (const file of positionals.length > 0 ? positionals : bundled()) {
    const found = measure(file, ["--tolerance", tolerance, "--seed", values.seed], scratch);
    const faults = typeof found === "string" ? [found] : faultsOf(found, Number(tolerance));
    const figures =
      typeof found === "string"
        ? ["", "", "", ""]
        : [found.error.toExponential(1), found.estimate.toExponential(1), found.units, found.seconds.toFixed(1)];
    console.log(`| ${[basename(file, ".yaml"), tolerance, ...figures, faults.join("; ")].join(" | ")} |`);
    if (faults.length > 0) failed++;
    else passed++;
  }
}
rmSync(scratch, { recursive: true });
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
