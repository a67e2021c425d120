import { legsOf } from "../../problem/legs.ts";
import { March } from "../march.ts";
import type { Method } from "../method.ts";
import { createModel } from "../model.ts";
import type { SolverEvent, SolverState } from "../state.ts";
import type { Task } from "../strategy.ts";

export async function* evolveFixed(task: Task, method: Method, start: SolverState): AsyncGenerator<SolverEvent> {
  const { problem, times } = task;
  let state = start;
  for (const leg of legsOf(problem)) {
    const targets = times.filter((t) => t >= state.t && t !== state.saved && t <= leg.time.end);
    if (targets.length === 0) continue;
    const model = createModel(leg, method, task);
    try {
      const march = new March(model);
      for (const target of targets) {
        while (state.saved !== target) {
          const event = await march.advance(state, target);
          // The motion turns round with the equation.
          const turns = problem.time.return && event.snapshot?.t === problem.time.end;
          state = turns ? { ...event.state, stepSize: null, history: null } : event.state;
          yield { ...event, state };
        }
      }
    } finally {
      model.kernels.dispose();
    }
  }
}
