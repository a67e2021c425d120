import { legsOf } from "../problem/legs.ts";
import type { Problem } from "../problem/problem.ts";
import { type Context, createModel } from "./context.ts";
import { March } from "./march.ts";
import type { Method } from "./method.ts";
import type { SolverEvent, SolverState } from "./state.ts";

/** Integrates from a state through the saved times, with one event for each attempted step. */
export async function* evolve(
  problem: Problem,
  method: Method,
  start: SolverState,
  times: readonly number[],
  context: Context,
): AsyncGenerator<SolverEvent> {
  let state = start;
  for (const leg of legsOf(problem)) {
    const targets = times.filter((t) => t >= state.t && t !== state.saved && t <= leg.time.end);
    if (targets.length === 0) continue;
    const model = createModel(leg, method, context);
    try {
      const march = new March(model);
      for (const target of targets) {
        while (state.saved !== target) {
          const event = await march.advance(state, target);
          // The motion turns round with the equation.
          const turns = problem.time.return && event.snapshot?.t === problem.time.end;
          state = turns ? { ...event.state, pace: null } : event.state;
          yield { ...event, state };
        }
      }
    } finally {
      model.kernels.dispose();
    }
  }
}
