/** The sections that time whole `ngal` processes. */
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { loadConfig } from "../dist/config/load.js";
import { baseline } from "./baseline.ts";
import { ROOT, runNode } from "./process.ts";
import { ABSENT, atLeast, atMost, errorFigure, figure, median, type Row, ratio, section } from "./report.ts";
import { NGAL, outcome, type Solved, solve } from "./solve.ts";

const KDV = { seeds: [1, 2, 3, 4, 5], speedUp: 8, megabytes: 300 };

export function kdv(): string {
  const theirs = baseline("kdv", "seconds");
  const tried = KDV.seeds.map((seed) => ({ seed, ...solve("configs/kdv.yaml", `--seed=${seed}`) }));
  const runs = tried.filter(({ summary }) => summary.status === "done");
  for (const { seed, summary } of tried) if (summary.failure) console.error(`Seed ${seed} failed: ${summary.failure}`);
  if (runs.length === 0) throw new Error("no KdV run finished");
  const typical = (read: (run: Solved) => number): number => median(runs.map(read));
  const seconds = typical((run) => run.seconds);
  const speedUp = ratio(theirs?.seconds, seconds);
  const peak = Math.max(...runs.map((run) => run.peakMegabytes));
  const error = typical((run) => run.summary.errors.rel_l2_cumulative);
  const phases = Object.keys(runs[0].summary.seconds).filter((phase) => phase !== "total");
  const rows = [
    ["seeds that finished", "", String(runs.length), atLeast(tried.length, runs.length)],
    ["seconds", figure(theirs?.seconds), figure(seconds), ""],
    ["ratio", "", figure(speedUp), atLeast(KDV.speedUp, speedUp)],
    ["peak MB, most of any seed", "", figure(peak), atMost(KDV.megabytes, peak)],
    ["relative L2 over the run", errorFigure(theirs?.l2), errorFigure(error), ""],
    ["evaluations", String(theirs?.evaluations ?? ABSENT), String(typical((run) => run.summary.evaluations)), ""],
    ["seconds to start and exit", "", figure(typical((run) => run.seconds - run.summary.seconds.total)), ""],
    ...phases.map((phase) => [`seconds in ${phase}`, "", figure(typical((run) => run.summary.seconds[phase])), ""]),
  ];
  return section(
    "The whole KdV run",
    `ngal's whole process, as the median over the seeds that finished, against the baseline's time steps without its fit.`,
    rows.map(([quantity, baseline, ngal, target]) => ({ quantity, baseline, ngal, target })),
  );
}

const STARTUP = { repeats: 11, seconds: 0.3 };

export function startup(): string {
  const row = (args: string[]): Row => {
    const seconds = median(Array.from({ length: STARTUP.repeats }, () => runNode(args).seconds));
    const [command, target] = args[0] === NGAL ? ["ngal", atMost(STARTUP.seconds, seconds)] : [`node ${args[0]}`, ""];
    return { command: [command, ...args.slice(1)].join(" "), seconds: figure(seconds), target };
  };
  return section("Start-up", `Medians of ${STARTUP.repeats} processes. The first row is Node's own share.`, [
    row(["--eval", "0"]),
    row([NGAL, "--help"]),
    row([NGAL, "validate", "configs/kdv.yaml"]),
  ]);
}

const TRAP = { config: "configs/examples/trap-100.yaml", dimensions: [8, 16, 32, 64, 100] };

export function dimension(): string {
  const row = (size: number): Row => {
    const run = solve(TRAP.config, "--set", `pde.dimension=${size}`);
    return { dimension: String(size), ...outcome(run), mean_error: errorFigure(run.summary.errors.mean_error) };
  };
  const method = `The whole process for \`${TRAP.config}\`, and its error at the end.`;
  return section("Cost by dimension", method, TRAP.dimensions.map(row));
}

const ERRORS = ["rel_l2", "rel_l2_cumulative", "mean_error", "covariance_error"];

export function accuracy(): string {
  const row = (file: string, variant?: string): Row => {
    const run = solve(file, ...(variant ? ["--variant", variant] : []));
    const errors = Object.fromEntries(ERRORS.map((name) => [name, errorFigure(run.summary.errors[name])]));
    return { config: basename(file, ".yaml"), variant: variant ?? "as shipped", ...outcome(run), ...errors };
  };
  const names = readdirSync(join(ROOT, "configs")).filter((name) => name.endsWith(".yaml"));
  const files = names.sort().map((name) => join(ROOT, "configs", name));
  return section(
    "Error against time",
    "The whole process, with its reference computed afresh, and the final errors in its summary.json.",
    files.flatMap((file) =>
      loadConfig(file).variants.includes("best") ? [row(file), row(file, "best")] : [row(file)],
    ),
  );
}
