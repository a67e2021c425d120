/** Chooses among the replicates of a fit. Fits that look alike can end far apart, so a run may be the judge. */

import type { Fit } from "../fit/fit.ts";
import { fitReplicates } from "../fit/replicates.ts";
import type { Method } from "../method.ts";
import { withModel } from "../model.ts";
import type { Course } from "./trace.ts";
import { type Abandon, type Candidate, mostPromising, runTrial, type Task, type Trial } from "./trial.ts";

/** The error that a trial has gathered so far, by some other means than its own estimate. It never falls. */
export type DistanceFromPilot = (trial: Course) => Promise<number>;

/** A trial is abandoned once its error estimate is this many times that of the best so far. */
const HOPELESS = 4;

/** With `fit.select: pilot`, trials are judged by their distance from the pilot. */
export async function bestReplicate(task: Task, method: Method, pilot?: DistanceFromPilot): Promise<Candidate> {
  const fits = await withModel(task.problem, method, task, async (model) => {
    const found: Fit[] = [];
    for await (const fit of fitReplicates(model, task.memo)) {
      found.push(fit);
      if (method.fit.select === "test" && fit.error <= method.fit.tolerance) break;
    }
    return found.sort((a, b) => a.error - b.error);
  });
  return method.fit.select === "test" ? { method, fit: fits[0] } : chooseByTrial(task, method, fits, pilot);
}

async function chooseByTrial(
  task: Task,
  method: Method,
  fits: readonly Fit[],
  pilot?: DistanceFromPilot,
): Promise<Trial> {
  const { accept = 0 } = method.fit;
  const unfinished: Trial[] = [];
  let best: { trial: Trial; score: number } | undefined;
  for (const [k, fit] of fits.entries()) {
    const leading = best?.trial.last.estimate.error ?? Number.POSITIVE_INFINITY;
    const limit = pilot ? HOPELESS * leading : accept || leading;
    const label = `replicate ${k + 1} of ${fits.length}`;
    const abandon: Abandon = async ({ estimate }, path) =>
      estimate.error > limit || Boolean(pilot && path && best && (await pilot({ method, path })) > best.score);
    const trial = await runTrial(task, { method, fit }, abandon, label);
    if (!trial.path) {
      unfinished.push(trial);
      continue;
    }
    const score = pilot ? await pilot(trial) : trial.last.estimate.error;
    if (score <= accept) return trial;
    if (!best || score < best.score) best = { trial, score };
  }
  return best?.trial ?? mostPromising(task, unfinished);
}
