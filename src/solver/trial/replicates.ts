/** Chooses among the replicates of a fit. */
import { withModel } from "../context.ts";
import { type Fit, fitReplicates } from "../fit/fit.ts";
import type { Method } from "../method.ts";
import { distances, type Trace, tracesOf } from "./trace.ts";
import { type Candidate, mostPromising, runTrial, type Task, type Trial } from "./trial.ts";

/** A trial is abandoned once its error estimate is this many times that of the best finished one. */
const HOPELESS = 4;

export async function bestReplicate(task: Task, method: Method): Promise<Candidate> {
  const fits = await withModel(task.problem, method, task, async (model) => {
    const found: Fit[] = [];
    for await (const fit of fitReplicates(model)) {
      found.push(fit);
      if (method.fit.select === "test" && fit.error <= method.fit.tolerance) break;
    }
    return found.sort((a, b) => a.error - b.error);
  });
  return method.fit.select === "trial" ? chooseByTrial(task, method, fits) : { method, fit: fits[0] };
}

async function chooseByTrial(task: Task, method: Method, fits: readonly Fit[]): Promise<Trial> {
  const { accept } = method.fit;
  const trials: Trial[] = [];
  let limit = accept ?? Number.POSITIVE_INFINITY;
  for (const [k, fit] of fits.entries()) {
    const trial = await runTrial(
      task,
      { method, fit },
      ({ drift }) => drift.error > limit,
      `replicate ${k + 1} of ${fits.length}`,
    );
    if (trial.path && accept) return trial;
    if (trial.path) limit = Math.min(limit, HOPELESS * trial.last.drift.error);
    trials.push({ ...trial, events: undefined });
  }
  const contenders = trials.filter(({ path, last }) => path && last.drift.error <= limit);
  return contenders.length < 3 ? mostPromising(task, trials) : mostTypical(task, contenders);
}

/**
 * Fits that look alike can end far apart, each by its own bad luck. The pointwise median of their runs is rid of
 * most of that luck, so the run nearest to it is kept.
 */
async function mostTypical(task: Task, trials: readonly Trial[]): Promise<Trial> {
  const traces = await tracesOf(task, trials);
  const consensus = medianOf(traces);
  const gaps = traces.map((trace) => Math.hypot(...distances(trace, consensus)));
  return trials[gaps.indexOf(Math.min(...gaps))] ?? trials[0];
}

function medianOf(traces: readonly Trace[]): Trace {
  const median = (values: Float64Array): number => values.sort()[values.length >> 1];
  return traces[0].map((fields, k) =>
    fields.map((values, f) => values.map((_, s) => median(Float64Array.from(traces, (trace) => trace[k][f][s])))),
  );
}
