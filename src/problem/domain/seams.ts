/** Where a function of space is joined from pieces: at its own switches, and at the ends of a periodic axis. */
import { sub } from "../../graph/build.ts";
import { spatialDerivative } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { topologicalOrder } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { type Equations, valuesAtStart } from "../boundary/orders.ts";
import { onWall, wallsOf } from "./face.ts";

const PIECEWISE = new Set(["abs", "sign", "floor", "min", "max", "step", "gate"]);
const ROUNDING = 1e-6;

export const isPiecewise = (root: Node): boolean =>
  topologicalOrder([root]).some(({ op, perSample }) => perSample && PIECEWISE.has(op));

/** Whether value and slope agree at the two ends of each periodic axis, at the start. */
export function wrapsRound(problem: Equations, root: Node): boolean {
  const { bounds, periods } = problem.domain;
  if (!bounds || !periods.some(Boolean)) return true;
  const points = problem.domain.sample(32, randomStream(0, "probes"));
  return periods.every((period, axis) => {
    const [lower, upper] = wallsOf(bounds, axis);
    return (period ? [root, spatialDerivative(root, axis)] : []).every((graph) => {
      const [values, gaps] = valuesAtStart(problem, [graph, sub(onWall(graph, lower), onWall(graph, upper))], points);
      return largestMagnitude(gaps) <= ROUNDING * largestMagnitude(values);
    });
  });
}
