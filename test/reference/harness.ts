import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { configFromObject } from "../../src/config/load.ts";
import { evenlySpaced } from "../../src/maths/curve.ts";
import { savedTimes } from "../../src/problem/clock.ts";
import { createReference } from "../../src/reference/create.ts";
import { createCompiler } from "../../src/reference/profile.ts";
import { resolveReference } from "../../src/reference/resolve.ts";
import { createMonitor } from "../../src/support/monitor.ts";

export const backend = createCpuBackend({ threads: 1, blas: false });

export const unbounded = { type: "unbounded" };
export const periodic = (lower, upper) => ({ type: "periodic", lower, upper });
export const box = (lower, upper, boundary) => ({ type: "box", lower, upper, boundary });
export const packet = (mean, variance, weight = 1) => ({ weight, mean, variance });

/** The reference of a config, with what it warned of and reported. */
export async function referenceFor(pde, time, request, { intervals = 10, ...options } = {}) {
  const { problem, exact, config } = configFromObject({ pde: { dimension: 1, ...pde }, time, reference: request });
  const times = savedTimes(problem.time, (problem.time.end - problem.time.start) / intervals);
  const warnings = [];
  const reports = [];
  const monitor = createMonitor({
    signal: options.signal,
    onWarning: (message) => warnings.push(message),
    onProgress: (...report) => reports.push(report),
  });
  const { compile } = createCompiler(backend);
  const context = { problem, times, compile, monitor, ...options };
  const reference = await createReference(context, resolveReference(problem, exact, config.reference), exact);
  return { reference, times, warnings, reports, exact: exact && compile(exact), last: () => reference.at(intervals) };
}

export function relativeGap(found, truth) {
  const [a, b] = [found, truth].map((arrays) => arrays.flatMap((values) => [...values]));
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return norm(a.map((value, s) => value - b[s])) / norm(b);
}

/** The largest relative difference from the config's exact solution. */
export async function worstGap({ reference, times, exact }, points) {
  let worst = 0;
  for (const [index, t] of times.entries()) {
    const { profile } = await reference.at(index);
    worst = Math.max(worst, relativeGap(await profile.values(points), await exact(points, t)));
  }
  return worst;
}

export const line = (lower, upper) => [evenlySpaced(lower, upper, 301)];
