/** The solver's entry points. Each hands over to the first strategy that accepts the problem and the request. */
import type { Workload } from "../backend/select.ts";
import type { Problem } from "../problem/problem.ts";
import type { MethodRequest } from "../schema/method.ts";
import { ADAPTIVE } from "./adaptive/strategy.ts";
import { boundaryWarnings } from "./boundary/boundary.ts";
import type { Context } from "./context.ts";
import { notesOn } from "./density/choice.ts";
import { GAUSSIAN_MOMENTS } from "./density/gaussian/strategy.ts";
import { LOG_RIDGE } from "./density/log/strategy.ts";
import { FIXED_SIZE } from "./fixed/strategy.ts";
import { Memo } from "./memo.ts";
import type { Resolved } from "./method.ts";
import type { SolverEvent, SolverState } from "./state.ts";
import type { Prepared, Strategy } from "./strategy.ts";
import { FORMULA } from "./value/formula.ts";
import { checkPosedness } from "./value/posedness.ts";
import { FOCUS } from "./value/strategy.ts";

const STRATEGIES: readonly Strategy[] = [FOCUS, FORMULA, LOG_RIDGE, GAUSSIAN_MOMENTS, ADAPTIVE, FIXED_SIZE];

const strategyFor = (problem: Problem, request: MethodRequest): Strategy =>
  STRATEGIES.find((strategy) => strategy.accepts(problem, request)) as Strategy;

export function resolve(problem: Problem, request: MethodRequest): Resolved {
  checkPosedness(problem, request);
  return strategyFor(problem, request).resolve(problem, request);
}

export const workloadOf = (problem: Problem, method: Resolved): Workload =>
  strategyFor(problem, method).workload(problem, method);

/** Given the memo of a call that was stopped, it goes on from there to the same result. */
export async function prepare(
  problem: Problem,
  request: MethodRequest,
  times: readonly number[],
  context: Context,
  memo: Memo = new Memo(),
): Promise<Prepared> {
  checkPosedness(problem, request);
  const prepared = await strategyFor(problem, request).prepare({ ...context, problem, times }, request, memo);
  for (const warning of boundaryWarnings(problem, prepared.method.network.boundary)) context.monitor.warn(warning);
  return { ...prepared, notes: [...notesOn(problem, request, prepared.method), ...(prepared.notes ?? [])] };
}

export function evolve(
  problem: Problem,
  method: Resolved,
  state: SolverState,
  times: readonly number[],
  context: Context,
): AsyncGenerator<SolverEvent> {
  return strategyFor(problem, method).evolve({ ...context, problem, times }, method, state);
}
