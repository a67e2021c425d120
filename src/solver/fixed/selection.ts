/** Chooses among the replicates of a fit. Fits that look alike can end far apart, so a run may be the judge. */
import type { Fit } from "../fit/fit.ts";
import { fitReplicates } from "../fit/replicates.ts";
import type { Method } from "../method.ts";
import { withModel } from "../model.ts";
import type { SolverEvent } from "../state.ts";
import type { PilotDistance } from "./pilot.ts";
import { type Judge, progressOf, runTrial, type Task } from "./trial.ts";

export interface Choice {
  readonly fit: Fit;
  readonly events?: readonly SolverEvent[];
}

/** What is left of a trial. An unfinished one scores its estimate, extrapolated to the end. */
interface Verdict {
  readonly finished: boolean;
  readonly estimate: number;
  readonly score: number;
}

/** The estimate is rough, so beside a pilot it ends a trial only at this many times that of the best so far. */
const HOPELESS = 4;

/** With a pilot, trials are judged by their distance from it. */
export async function bestReplicate(task: Task, method: Method, pilot?: PilotDistance): Promise<Choice> {
  const fits = await withModel(task.problem, method, task, async (model) => {
    const found: Fit[] = [];
    for await (const fit of fitReplicates(model, task.memo)) {
      found.push(fit);
      if (method.fit.select === "test" && fit.error <= method.fit.tolerance) break;
    }
    return found.sort((a, b) => a.error - b.error);
  });
  return method.fit.select === "test" ? { fit: fits[0] } : chooseByTrial(task, method, fits, pilot);
}

async function chooseByTrial(task: Task, method: Method, fits: readonly Fit[], pilot?: PilotDistance): Promise<Choice> {
  const { accept = 0 } = method.fit;
  let best: (Verdict & Choice) | undefined;
  for (const [k, fit] of fits.entries()) {
    const leader = best?.finished ? best : { estimate: Number.POSITIVE_INFINITY, score: Number.POSITIVE_INFINITY };
    const limit = pilot ? HOPELESS * leader.estimate : accept || leader.estimate;
    const judge: Judge = {
      distanceAt: pilot,
      abandons: ({ state, squaredDistance }) => state.estimate.error > limit || squaredDistance > leader.score ** 2,
    };
    let events: Choice["events"];
    const verdict = await task.memo.part("trial", k).once<Verdict>(async (memo) => {
      const trial = await runTrial({ ...task, memo }, method, fit, judge, `replicate ${k + 1} of ${fits.length}`);
      const { finished, state, squaredDistance } = trial.outcome;
      const estimate = state.estimate.error;
      const extrapolated = fit.error + (estimate - fit.error) / progressOf(task, state);
      events = trial.events;
      const score = finished && pilot ? Math.sqrt(squaredDistance) : extrapolated;
      return { finished, estimate, score: Number.isNaN(score) ? Number.POSITIVE_INFINITY : score };
    });
    if (verdict.finished && verdict.score <= accept) return { fit, events };
    const isBetter = !best || (verdict.finished === best.finished ? verdict.score < best.score : verdict.finished);
    if (isBetter) best = { ...verdict, fit, events };
  }
  return best as Choice;
}
