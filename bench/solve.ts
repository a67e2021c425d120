/** Whole `ngal run` processes, in folders that are removed afterwards. */
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readSummary, type Summary } from "../dist/output/summary.js";
import { type Finished, runNode } from "./process.ts";
import { ABSENT, figure, type Row } from "./report.ts";

export const NGAL = "bin/ngal.js";

export interface Solved extends Finished {
  readonly summary: Summary;
  readonly parameters?: number;
}

function countParameters(folder: string): number | undefined {
  const file = join(folder, "parameters.csv");
  return existsSync(file) ? readFileSync(file, "utf8").split("\n", 1)[0].split(",").length - 1 : undefined;
}

/** With an empty cache, so the time includes the reference's. A run that fails numerically is a result. */
export const solve = (config: string, ...options: string[]): Solved => withRun(config, options, (run) => run);

/** Likewise, with a look at the folder before it goes. */
export function withRun<Result>(
  config: string,
  options: readonly string[],
  use: (run: Solved, folder: string) => Result,
): Result {
  const scratch = mkdtempSync(join(tmpdir(), "ngal-bench-"));
  try {
    const out = join(scratch, "run");
    const env = { NGAL_CACHE_DIR: join(scratch, "cache") };
    const args = [NGAL, "run", config, "--out", out, ...options];
    const finished = runNode(args, { env, statuses: [0, 1] });
    const summary = readSummary(out);
    if (!summary) throw new Error(`node ${args.join(" ")} wrote no summary`);
    return use({ ...finished, summary, parameters: countParameters(out) }, out);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function outcome({ summary, parameters, seconds, peakMegabytes }: Solved): Row {
  return {
    status: summary.status,
    parameters: String(parameters ?? ABSENT),
    seconds: figure(seconds),
    "peak MB": figure(peakMegabytes),
  };
}
