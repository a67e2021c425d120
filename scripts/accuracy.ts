/**
 * Solves equations with known solutions on default settings, and fails if one misses a relative L2 error of 1e-3.
 *
 *     npm run test:accuracy -- [CONFIG...]
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { loadConfig } from "../dist/config/load.js";

const GOAL = 1e-3;
/** The equations of `first` shaped the defaults; those of `second` were written afterwards. */
const FOLDERS = ["configs/examples", "test/accuracy/first", "test/accuracy/second"];

/** Configs that set their own network say nothing about the defaults. */
const onDefaults = (file: string): boolean => loadConfig(file).config.network === undefined;
const bundled = (): string[] =>
  FOLDERS.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name))).filter(onDefaults);

/** Prints a row of a Markdown table and returns whether the goal held. */
function check(file: string, scratch: string): boolean {
  const out = join(scratch, file.replaceAll("/", "-"));
  const run = spawnSync(process.execPath, ["bin/ngal.js", "run", file, "--out", out, "--quiet", "--json"], {
    encoding: "utf8",
  });
  if (run.status !== 0) {
    console.log(`| ${basename(file, ".yaml")} | | | failed: ${run.stderr.trim().split("\n")[0]} | |`);
    return false;
  }
  const { errors, seconds, warnings } = JSON.parse(run.stdout);
  const { config, problem } = loadConfig(join(out, "config.yaml"));
  const { units, type, frozen } = config.network ?? {};
  const error: number | undefined = errors.rel_l2_worst;
  const verdict = `${error?.toExponential(1) ?? "no reference"}${warnings.length > 0 ? ", with a warning" : ""}`;
  const network = `${units} ${type}${frozen ? ", frozen" : ""}`;
  console.log(
    `| ${basename(file, ".yaml")} | ${problem.dimension} | ${network} | ${verdict} | ${seconds.total.toFixed(0)} |`,
  );
  return (error ?? 0) <= GOAL;
}

const files = process.argv.length > 2 ? process.argv.slice(2) : bundled();
const scratch = mkdtempSync(join(tmpdir(), "ngal-accuracy-"));
console.log("| equation | d | network chosen | worst relative L2 error | seconds |\n| --- | --- | --- | --- | --- |");
const missed = files.filter((file) => !check(file, scratch));
rmSync(scratch, { recursive: true });
console.log(`\n${files.length - missed.length} passed, ${missed.length} failed`);
process.exitCode = missed.length > 0 ? 1 : 0;
