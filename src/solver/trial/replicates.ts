/** Chooses among the replicates of a fit. */
import { withModel } from "../context.ts";
import { type Fit, fitReplicates } from "../fit/fit.ts";
import type { Method } from "../method.ts";
import { distances, runTrial, type Task, type Trace, type Trial, tracesOf } from "./trial.ts";

/** A trial is abandoned once its error estimate is this many times that of the best finished one. */
const HOPELESS = 4;

export async function bestFit(task: Task, method: Method): Promise<Fit> {
  const fits = await withModel(task.problem, method, task, async (model) => {
    const found: Fit[] = [];
    for await (const fit of fitReplicates(model)) {
      found.push(fit);
      if (method.fit.select === "test" && fit.error <= method.fit.tolerance) break;
    }
    return found.sort((a, b) => a.error - b.error);
  });
  return method.fit.select === "trial" ? ((await mostTypical(task, method, fits)) ?? fits[0]) : fits[0];
}

/**
 * Fits that look alike can end far apart, each by its own bad luck. The pointwise median of their runs is rid of
 * most of that luck, so the run nearest to it is kept.
 */
async function mostTypical(task: Task, method: Method, fits: readonly Fit[]): Promise<Fit | undefined> {
  let finished: Trial[] = [];
  let limit = Number.POSITIVE_INFINITY;
  for (const [k, fit] of fits.entries()) {
    const trial = await runTrial(
      task,
      method,
      fit,
      ({ drift }) => drift.error > limit,
      `replicate ${k + 1} of ${fits.length}`,
    );
    if (!trial.path) continue;
    limit = Math.min(limit, HOPELESS * trial.last.drift.error);
    finished = [...finished, trial].filter(({ last }) => last.drift.error <= limit);
  }
  finished.sort((a, b) => a.last.drift.error - b.last.drift.error);
  if (finished.length < 3) return finished[0]?.fit;
  const traces = await tracesOf(task, finished);
  const consensus = medianOf(traces);
  const gaps = traces.map((trace) => Math.hypot(...distances(trace, consensus)));
  return finished[gaps.indexOf(Math.min(...gaps))]?.fit;
}

function medianOf(traces: readonly Trace[]): Trace {
  const median = (values: Float64Array): number => values.sort()[values.length >> 1];
  return traces[0].map((fields, k) =>
    fields.map((values, f) => values.map((_, s) => median(Float64Array.from(traces, (trace) => trace[k][f][s])))),
  );
}
