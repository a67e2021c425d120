/** The sections on large networks. Each figure is the processor time of one velocity on one thread. */
import { type Measured, measure } from "./process.ts";
import { atLeast, atMost, errorFigure, figure, median, type Row, section } from "./report.ts";
import { solve } from "./solve.ts";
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

const SPARSE_TARGETS = { overDense: 20, overTenth: 25 };
const ROUNDS = 3;

export function sparse(): string {
  const of = (units: number): string[] => [`network.units=${units}`, `sampler.samples=${20 * units}`];
  // The dense system costs the same at any width, and takes long enough to be timed once.
  const dense = measure({
    workload: "wide units",
    set: [...of(1500), "galerkin.solver=dense"],
    threads: 1,
    once: true,
  });
  const row = (workload: WorkloadName): Row => {
    // In turns, so that a change in the machine's load strikes both sizes.
    const rounds = Array.from({ length: ROUNDS }, () => [150, 1500].map((units) => time(workload, ...of(units))));
    const [, whole] = rounds.toSorted((a, b) => speedUp(a[1], b[1]) - 1)[ROUNDS >> 1];
    const [gain, growth] = [speedUp(dense, whole), median(rounds.map(([tenth, all]) => speedUp(all, tenth)))];
    return {
      workload,
      "dense ms": figure(dense.milliseconds.processor),
      ms: figure(whole.milliseconds.processor),
      "peak MB": figure(whole.peakMegabytes),
      "dense over this": `${figure(gain)} (${atLeast(SPARSE_TARGETS.overDense, gain)})`,
      "this over 150 units": `${figure(growth)} (${atMost(SPARSE_TARGETS.overTenth, growth)})`,
    };
  };
  return section(
    "Local units",
    "1,500 isotropic periodic Gaussians in two dimensions, with 20 samples for each. Wide units have a standard\n" +
      "deviation of their spacing, as a fit gives them, and narrow ones of half that. Medians of three rounds, at λ = 1e-6.",
    [row("wide units"), row("narrow units")],
  );
}

const SUBSET_TARGET = 20;

export function subset(): string {
  const network = ["network.layers=7", "network.units=25"];
  const settings = [
    "galerkin.solver=dense",
    "galerkin.solver=matrix-free",
    "galerkin.subset=800",
    "galerkin.subset=200",
  ];
  const runs = settings.map((setting, k) =>
    measure({ workload: "deep", set: [...network, setting], threads: 1, once: k === 0 }),
  );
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

export function subsetError(): string {
  const row = (count?: number): Row => {
    const set = count ? [`--set=galerkin.subset=${count}`] : [];
    const { summary, processorSeconds } = solve("bench/deep-advection.yaml", "--threads=1", ...set);
    return {
      subset: String(count ?? "all"),
      "error at the end": errorFigure(summary.errors.rel_l2),
      seconds: figure(processorSeconds),
    };
  };
  return section(
    "The error of a subset",
    "Whole runs of `bench/deep-advection.yaml`, all from the same fit.",
    [100, 200, 400, undefined].map(row),
  );
}

const MOST_MEGABYTES = 2000;

export function matrixFree(): string {
  const row = (units: number, backend: string, samples: number): Row => {
    const set = ["network.layers=4", `network.units=${units}`, `backend=${backend}`, `sampler.samples=${samples}`];
    const run = measure({ workload: "deep", set, threads: 1, once: true });
    return { backend, samples: String(samples), ...outcome(run), target: atMost(MOST_MEGABYTES, run.peakMegabytes) };
  };
  return section("Without a matrix", "An mlp of 4 layers.", [
    row(56, "cpu", 10_000),
    row(182, "cpu", 10_000),
    row(182, "tfjs-wasm", 1000),
  ]);
}
