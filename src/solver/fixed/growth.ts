/** Finds a network that is large enough: trial runs climb a ladder of networks until two agree. */
import type { MethodRequest } from "../../schema/method.ts";
import { ladderOf } from "../defaults/ladder.ts";
import { resolveMethod } from "../defaults/resolve.ts";
import { workloadOf } from "../defaults/workload.ts";
import type { SolverState } from "../state.ts";
import { bestReplicate } from "./selection.ts";
import { distancesFrom } from "./trace.ts";
import { mostPromising, progressOf, prospectOf, runTrial, type Task, type Trial } from "./trial.ts";

export interface Growth extends Trial {
  /** If the goal was not met: the best guess at the error. */
  readonly doubt?: number;
}

/** Two runs that are this close put the better one within the goal of 1e-3. */
const AGREEMENT = 1e-3;
/** Error estimates: one that needs no second opinion, one that does without if none can be had, and one to give up at. */
const CERTAIN = 1e-6;
const LIKELY = 5e-5;
const HOPELESS = 1e-2;
/** A fit that is worse than this gets no trial, unless the ladder ends there. */
const WORTH_A_TRIAL = 1e-3;

/** Effort is counted in modelled operations, not seconds, so that the choice is the same on every run. */
const EFFORT = 3e12;
/** A trial that crawls is given up: it gets the least assemblies, and its share of the whole as it goes. */
const PATIENCE = { least: 3000, whole: 40_000 };
const costOfAssembly = (parameters: number, samples: number): number =>
  samples * parameters * (parameters + 300) + parameters ** 3 / 2 + 1e7;

export async function grow(task: Task, request: MethodRequest): Promise<Growth> {
  const ladder = ladderOf(task.problem, request);
  const trials: Trial[] = [];
  let disagreement = Number.POSITIVE_INFINITY;
  let effort = EFFORT;
  for (const [rung, network] of ladder.entries()) {
    const method = resolveMethod(task.problem, { ...request, network });
    const { parameters, samples } = workloadOf(task.problem, method);
    const cost = costOfAssembly(parameters, samples);
    // A run takes some hundreds of assemblies at least; a rung that cannot afford them is out of reach.
    if (trials.length > 0 && effort < 1000 * cost) continue;
    const { fit } = await bestReplicate({ ...task, memo: task.memo.part("rung", rung) }, method);
    effort -= 100 * costOfAssembly(parameters, method.fit.samples);
    const allowed = fit.error > WORTH_A_TRIAL && rung < ladder.length - 1 ? 0 : effort / cost;
    const abandon = (state: SolverState): boolean =>
      state.evaluations > Math.min(allowed, PATIENCE.least + PATIENCE.whole * progressOf(task, state)) ||
      state.estimate.error - fit.error > HOPELESS;
    const trial = await runTrial(task, { method, fit }, abandon, `${network.units} ${network.type} units`);
    effort -= trial.last.evaluations * cost;

    const finished = trials.filter(({ path }) => path);
    trials.push(trial);
    if (!trial.path) continue;
    if (trial.last.estimate.error <= CERTAIN) return trial;
    if (finished.length === 0) continue;
    const rival = mostPromising(task, finished);
    const distancesOf = await distancesFrom(task, trial);
    disagreement = Math.max(...(await distancesOf(rival)));
    if (disagreement <= AGREEMENT) return trial.last.estimate.error <= rival.last.estimate.error ? trial : rival;
  }
  const best = mostPromising(task, trials);
  if (best.path && best.last.estimate.error <= LIKELY && !Number.isFinite(disagreement)) return best;
  return { ...best, doubt: Number.isFinite(disagreement) ? disagreement : prospectOf(task, best) };
}
