/** A run that nobody sees, made to judge a fit. */
import { NumericalError } from "../../support/errors.ts";
import type { Fit } from "../fit/fit.ts";
import type { Memo } from "../memo.ts";
import type { Method } from "../method.ts";
import { initialState, type SolverEvent, type SolverState } from "../state.ts";
import type { Task as PlainTask } from "../strategy.ts";
import { evolveFixed } from "./evolve.ts";

/** Trials keep to the saved times, so the run that follows repeats one of them exactly. */
export interface Task extends PlainTask {
  readonly memo: Memo;
}

/** How far a trial has come. */
export interface Outcome {
  readonly state: SolverState;
  /** The checkpoints passed, and the squared distance from the pilot that they add up to. */
  readonly checkpoints: number;
  readonly squaredDistance: number;
  readonly finished: boolean;
}

export interface Judge {
  distanceAt?(checkpoint: number, theta: Float64Array): number;
  /** Asked after each event. */
  abandons(outcome: Outcome): boolean;
}

/** Enough for the mean of a distance that varies smoothly. */
const CHECKPOINTS = 20;
/** Events are kept up to about 10 MB. */
const MOST_RECORDED_NUMBERS = 1e6;

export const checkpointsOf = (times: readonly number[]): Set<number> =>
  new Set(
    Array.from({ length: CHECKPOINTS }, (_, k) => times[Math.ceil(((k + 1) * (times.length - 1)) / CHECKPOINTS)]),
  );

export const progressOf = ({ times }: PlainTask, { t }: SolverState): number =>
  (t - times[0]) / (times[times.length - 1] - times[0]);

/** `events` are all those of a finished trial, if they are few and raised no warning: the run need not compute them again. */
export async function runTrial(
  task: Task,
  method: Method,
  fit: Fit,
  judge: Judge,
  label: string,
): Promise<{ outcome: Outcome; events?: SolverEvent[] }> {
  const { problem, times, monitor, memo } = task;
  const checkpoints = checkpointsOf(times);
  const resumed = memo.recall<Outcome>();
  const state = initialState(problem.time.start, fit.theta, fit.error);
  let outcome = resumed ?? { state, checkpoints: 0, squaredDistance: 0, finished: false };
  let events: SolverEvent[] | undefined = resumed ? undefined : [];
  const warn = (): void => {
    events = undefined;
  };
  try {
    for await (const event of evolveFixed({ ...task, monitor: { ...monitor, warn } }, method, outcome.state)) {
      const { snapshot, state } = event;
      outcome = { ...outcome, state };
      if (snapshot && checkpoints.has(snapshot.t)) {
        const squaredDistance =
          outcome.squaredDistance + (judge.distanceAt?.(outcome.checkpoints, snapshot.theta) ?? 0);
        outcome = { ...outcome, checkpoints: outcome.checkpoints + 1, squaredDistance };
      }
      if (judge.abandons(outcome)) return { outcome };
      memo.note(outcome);
      events?.push(event);
      if (state.walkers || (events?.length ?? 0) * state.theta.length > MOST_RECORDED_NUMBERS) events = undefined;
      monitor.progress("trial", progressOf(task, state), label);
    }
  } catch (error) {
    if (error instanceof NumericalError) return { outcome };
    throw error;
  }
  return { outcome: { ...outcome, finished: true }, events };
}
