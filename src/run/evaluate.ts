import { coordinateColumns, type Inputs, type Points } from "../graph/interpret.ts";
import { equationTime } from "../problem/clock.ts";
import type { Problem } from "../problem/problem.ts";
import { THETA } from "../solver/network/network.ts";

/** What a network's outputs need to give the solution at `points`. */
export function solutionInputs(problem: Problem, clock: number, theta: Float64Array, points: Points): Inputs {
  return {
    count: points[0].length,
    columns: coordinateColumns(points),
    vectors: { [THETA]: theta },
    scalars: { t: equationTime(problem.time, clock) },
  };
}
