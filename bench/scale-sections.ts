/** The sections on large networks. Each figure is the processor time of one velocity on one thread. */
import { type Measured, measure } from "./process.ts";
import { atLeast, atMost, errorFigure, figure, type Row, section } from "./report.ts";
import type { WorkloadName } from "./workloads.ts";

const time = (workload: WorkloadName, ...set: string[]): Measured => measure({ workload, set, threads: 1 });

function outcome({ parameters, milliseconds, peakMegabytes, residual }: Measured): Row {
  return {
    parameters: String(parameters),
    ms: figure(milliseconds.processor),
    "peak MB": figure(peakMegabytes),
    residual: errorFigure(residual),
  };
}

const speedUp = (slow: Measured, fast: Measured): number => slow.milliseconds.processor / fast.milliseconds.processor;

const SUBSET_TARGET = 20;

export function subset(): string {
  const network = ["network.layers=7", "network.units=25"];
  const settings = [
    "galerkin.solver=dense",
    "galerkin.solver=matrix-free",
    "galerkin.subset=800",
    "galerkin.subset=200",
  ];
  const runs = settings.map((setting) => time("deep", ...network, setting));
  return section(
    "A subset of the parameters",
    "An mlp of 7 layers of 25 with 10,000 samples. The residual is relative, and on fresh samples.",
    runs.map((run, k) => {
      const gain = speedUp(runs[0], run);
      const target = k === runs.length - 1 ? atLeast(SUBSET_TARGET, gain) : "";
      return { setting: settings[k], ...outcome(run), ratio: figure(gain), target };
    }),
  );
}

const MOST_MEGABYTES = 2000;

export function matrixFree(): string {
  const row = (units: number, backend: string): Row => {
    const run = time("deep", "network.layers=4", `network.units=${units}`, `backend=${backend}`);
    return { backend, ...outcome(run), target: atMost(MOST_MEGABYTES, run.peakMegabytes) };
  };
  return section("Without a matrix", "An mlp of 4 layers with 10,000 samples.", [
    row(56, "cpu"),
    row(182, "cpu"),
    row(182, "tfjs-wasm"),
  ]);
}
