/** What every way of solving a problem offers to a run. */
import type { Workload } from "../backend/select.ts";
import type { Problem } from "../problem/problem.ts";
import type { MethodRequest } from "../schema/method.ts";
import type { Context } from "./context.ts";
import type { Memo } from "./memo.ts";
import type { Resolved } from "./method.ts";
import type { SolverEvent, SolverState } from "./state.ts";

/** A problem with its saved times. */
export interface Task extends Context {
  readonly problem: Problem;
  readonly times: readonly number[];
}

export interface Prepared {
  readonly method: Resolved;
  readonly state: SolverState;
  readonly fitError: number;
  /** What was chosen for the user, and why. */
  readonly notes?: readonly string[];
  /** What `evolve` would yield from the state, if a trial run has already computed it. */
  readonly events?: readonly SolverEvent[];
}

/** A strategy may keep more in its states than `SolverState` has. */
export interface Strategy {
  /** Must also hold for the method that `prepare` returns, since a resumed run has only that. */
  accepts(problem: Problem, request: MethodRequest): boolean;
  /** Cheap. Refuses settings that make no sense. */
  resolve(problem: Problem, request: MethodRequest): Resolved;
  workload(problem: Problem, method: Resolved): Workload;
  /** Everything before the first step. */
  prepare(task: Task, request: MethodRequest, memo: Memo): Promise<Prepared>;
  /** Integrates from a state through the saved times, with one event for each attempted step. */
  evolve(task: Task, method: Resolved, state: SolverState): AsyncGenerator<SolverEvent>;
}
