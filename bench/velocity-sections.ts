/** The sections that time one velocity: samples, Jacobian, M and F, and the solve. */
import { findBlas } from "../dist/backend/cpu/blas.js";
import { baseline, baselineOnOneThread } from "./baseline.ts";
import { type Measured, measure } from "./process.ts";
import { atLeast, atMost, figure, type Row, ratio, section } from "./report.ts";
import type { Trial } from "./time-evaluation.ts";

type Kernels = "OpenBLAS" | "none";

/** The baseline's samples, and how many times as fast as it ngal should be. */
const SIZES = {
  kdv: { samples: 1000, OpenBLAS: 2.5, none: 2.5 },
  "advection-time": { samples: 1000, OpenBLAS: 2, none: 1.3 },
  "particles-aharmonic": { samples: 5000, OpenBLAS: 2, none: 1.3 },
};
type Size = keyof typeof SIZES;
const EXACT_TARGET = 5;
const TENFOLD_TARGET = 11;

const NAMES = Object.keys(SIZES) as Size[];
const KERNELS: readonly Kernels[] = findBlas() ? ["OpenBLAS", "none"] : ["none"];

function time(size: Size, kernels: Kernels, { set = [], ...more }: Omit<Trial, "workload"> = {}): Measured {
  const trial = { ...more, workload: size, set: [`sampler.samples=${SIZES[size].samples}`, ...set] };
  return measure(trial, kernels === "none" ? { NGAL_BLAS: "none" } : {});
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
  const row = (size: Size, kernels: Kernels): Row =>
    comparison(size, kernels, time(size, kernels), SIZES[size][kernels]);
  return section(
    "One sampled velocity",
    "Warm medians over two seconds, with fresh samples each time and λ = 1e-6. The baseline is the faster of one and\n" +
      "two threads. Memory includes the tsx loader.",
    NAMES.flatMap((size) => KERNELS.map((kernels) => row(size, kernels))),
  );
}

export function processor(): string {
  const row = (size: Size, kernels: Kernels): Row => {
    const theirs = baselineOnOneThread("velocity")?.[`${size} processor`];
    const [damped, fine] = [1e-6, 1e-8].map(
      (damping) => time(size, kernels, { threads: 1, damping }).milliseconds.processor,
    );
    const ratios = { "ratio at λ = 1e-6": figure(ratio(theirs, damped)), "at 1e-8": figure(ratio(theirs, fine)) };
    return { size, BLAS: kernels, "baseline ms": figure(theirs), "ngal ms": figure(damped), ...ratios };
  };
  return section(
    "One sampled velocity, in processor time",
    "Both on one thread, which other work on the machine disturbs less. At the smaller λ, all products are in float64.",
    NAMES.flatMap((size) => KERNELS.map((kernels) => row(size, kernels))),
  );
}

export function exact(): string {
  const size = "particles-aharmonic";
  const set = ["galerkin.assembly=exact", "galerkin.metric=l2"];
  return section(
    "One velocity in closed form",
    "With `galerkin.assembly: exact`, against the sampled baseline.",
    KERNELS.map((kernels) => comparison(size, kernels, time(size, kernels, { set }), EXACT_TARGET)),
  );
}

export function samples(): string {
  const row = (size: Size): Row => {
    const counts = [1, 10].map((factor) => factor * SIZES[size].samples);
    const runs = counts.map((count) => time(size, KERNELS[0], { set: [`sampler.samples=${count}`] }));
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
  return section("Ten times the samples", "One sampled velocity. Memory should hardly grow.", NAMES.map(row));
}
