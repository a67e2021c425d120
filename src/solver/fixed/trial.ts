/** A run that nobody sees, made to judge a fit or a network. */

import { equationTime } from "../../problem/clock.ts";
import type { Problem } from "../../problem/problem.ts";
import { NumericalError } from "../../support/errors.ts";
import type { Context } from "../context.ts";
import type { Fit } from "../fit/fit.ts";
import type { Memo } from "../memo.ts";
import type { Method } from "../method.ts";
import type { Instant } from "../sampler/sampler.ts";
import { initialState, type SolverEvent, type SolverState } from "../state.ts";
import { evolveFixed } from "./evolve.ts";

/** A problem with its saved times. Trials keep to those, so the run that follows repeats one of them exactly. */
export interface Task extends Context {
  readonly problem: Problem;
  readonly times: readonly number[];
  readonly memo: Memo;
}

/** A start for the run. */
export interface Candidate {
  readonly method: Method;
  readonly fit: Fit;
  /** All events of a finished trial, if they are few and raised no warning. The run need not compute them again. */
  readonly events?: readonly SolverEvent[];
}

export interface Trial extends Candidate {
  /** A few of its snapshots, in the equation's time; absent if it failed or was abandoned. */
  readonly path?: readonly Instant[];
  readonly last: SolverState;
}

/** Asked after each event. The path so far is given whenever it has grown. */
export type Abandon = (state: SolverState, path?: readonly Instant[]) => boolean | Promise<boolean>;

const CHECKPOINTS = 20;
const MOST_RECORDED_NUMBERS = 1e6;

export async function runTrial(
  task: Task,
  { method, fit }: Candidate,
  abandon: Abandon,
  label: string,
): Promise<Trial> {
  const { problem, times, monitor } = task;
  const checkpoints = new Set(
    Array.from({ length: CHECKPOINTS }, (_, k) => times[Math.ceil(((k + 1) * (times.length - 1)) / CHECKPOINTS)]),
  );
  const path: Instant[] = [];
  let events: SolverEvent[] | undefined = [];
  let last = initialState(problem.time.start, fit.theta, fit.error);
  const silent = {
    ...task,
    monitor: {
      ...monitor,
      warn: () => {
        events = undefined;
      },
    },
  };
  try {
    for await (const event of evolveFixed(silent, method, last)) {
      const { snapshot, state } = event;
      last = state;
      const atCheckpoint = snapshot && checkpoints.has(snapshot.t);
      if (atCheckpoint) path.push({ t: equationTime(problem.time, snapshot.t), theta: snapshot.theta });
      if (await abandon(state, atCheckpoint ? path : undefined)) return { method, fit, last };
      events?.push(event);
      if (state.walkers || (events?.length ?? 0) * state.theta.length > MOST_RECORDED_NUMBERS) events = undefined;
      monitor.progress("trial", progressOf(task, state), label);
    }
  } catch (error) {
    if (error instanceof NumericalError) return { method, fit, last };
    throw error;
  }
  return { method, fit, events, path, last };
}

export const progressOf = ({ times }: Task, { t }: SolverState): number =>
  (t - times[0]) / (times[times.length - 1] - times[0]);

/** The error estimate at the end, extrapolated for a trial that did not get there. */
export function prospectOf(task: Task, { fit, last }: Trial): number {
  const share = progressOf(task, last);
  return share > 0 ? fit.error + (last.estimate.error - fit.error) / share : 10 * fit.error;
}

export const mostPromising = (task: Task, trials: readonly Trial[]): Trial =>
  trials.reduce((best, trial) => (prospectOf(task, trial) < prospectOf(task, best) ? trial : best));
