/** The sections that time one velocity: samples, Jacobian, M and F, and the solve. */
import { findBlas } from "../dist/backend/cpu/blas.js";
import { baseline } from "./baseline.ts";
import { runNode } from "./process.ts";
import { atLeast, atMost, figure, type Row, ratio, section } from "./report.ts";
import type { Timing, Trial } from "./time-velocity.ts";
import { type Size, WORKLOADS } from "./workloads.ts";

type Kernels = "OpenBLAS" | "none";
type Measured = Timing & { readonly peakMegabytes: number };

/** Times as fast as the baseline. */
const TARGETS: Record<Size, Record<Kernels, number>> = {
  kdv: { OpenBLAS: 2.5, none: 2.5 },
  "advection-time": { OpenBLAS: 1.5, none: 0.7 },
  "particles-aharmonic": { OpenBLAS: 1.5, none: 0.7 },
};
const EXACT_TARGET = 5;
const TENFOLD_TARGET = 11;

const SIZES = Object.keys(WORKLOADS) as Size[];
const KERNELS: readonly Kernels[] = findBlas() ? ["OpenBLAS", "none"] : ["none"];

function measure(size: Size, kernels: Kernels, changes: Partial<Trial> = {}): Measured {
  const trial: Trial = { size, samples: WORKLOADS[size].samples, assembly: "sampled", ...changes };
  const env = kernels === "none" ? { NGAL_BLAS: "none" } : {};
  const args = ["--import", "tsx", "bench/time-velocity.ts", JSON.stringify(trial)];
  const { stdout, peakMegabytes } = runNode(args, { env });
  return { ...JSON.parse(stdout), peakMegabytes };
}

function comparison(size: Size, kernels: Kernels, { milliseconds, peakMegabytes }: Measured, target: number): Row {
  const theirs = baseline("velocity", size)?.[size];
  const speedUp = ratio(theirs, milliseconds.total);
  const phases = [milliseconds.samples, milliseconds.assembly, milliseconds.solve];
  const whole = phases.reduce((sum, phase) => sum + phase);
  return {
    size,
    BLAS: kernels,
    "baseline ms": figure(theirs),
    "ngal ms": figure(milliseconds.total),
    ratio: figure(speedUp),
    target: atLeast(target, speedUp),
    "samples/assembly/solve %": phases.map((phase) => Math.round((100 * phase) / whole)).join("/"),
    "peak MB": figure(peakMegabytes),
  };
}

export function velocity(): string {
  const row = (size: Size, kernels: Kernels): Row => {
    const measured = measure(size, kernels);
    const { parameters, milliseconds } = measured;
    const operations = WORKLOADS[size].samples * parameters ** 2 + parameters ** 3 / 3;
    const rate = operations / milliseconds.total / 1e6;
    return { ...comparison(size, kernels, measured, TARGETS[size][kernels]), "GFLOP/s": figure(rate) };
  };
  return section(
    "One sampled velocity",
    "Warm medians over two seconds, with fresh samples each time. The baseline is the faster of one and two threads.\n" +
      "GFLOP/s is np² + p³/3, for n samples and p parameters, over the whole time. Memory includes the tsx loader.",
    SIZES.flatMap((size) => KERNELS.map((kernels) => row(size, kernels))),
  );
}

export function exact(): string {
  const size = "particles-aharmonic";
  return section(
    "One velocity in closed form",
    "With `galerkin.assembly: exact`, against the sampled baseline.",
    KERNELS.map((kernels) => comparison(size, kernels, measure(size, kernels, { assembly: "exact" }), EXACT_TARGET)),
  );
}

export function samples(): string {
  const row = (size: Size): Row => {
    const counts = [1, 10].map((factor) => factor * WORKLOADS[size].samples);
    const runs = counts.map((count) => measure(size, KERNELS[0], { samples: count }));
    const growth = runs[1].milliseconds.total / runs[0].milliseconds.total;
    return {
      size,
      samples: counts.join(" → "),
      ms: runs.map((run) => figure(run.milliseconds.total)).join(" → "),
      ratio: figure(growth),
      target: atMost(TENFOLD_TARGET, growth),
      "peak MB": runs.map((run) => figure(run.peakMegabytes)).join(" → "),
    };
  };
  return section("Ten times the samples", "One sampled velocity. Memory should hardly grow.", SIZES.map(row));
}
