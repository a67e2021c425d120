/**
 * Tests a construction, which fails where the data of two faces contradict each other at their edge. The verdict must
 * not change when a run is extended, so it does not depend on the span of time.
 */
import { add, coordinate, div, mul, sin, TIME, ZERO } from "../../graph/build.ts";
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { fold, withArgs } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { withFields } from "../../problem/boundary/orders.ts";
import { type Bounds, sidesOf } from "../../problem/domain/box.ts";
import { probesOn } from "../../problem/domain/face-points.ts";
import type { Problem } from "../../problem/problem.ts";
import { type Construction, construct } from "./construction.ts";
import { sensitivityOf } from "./linear.ts";

/** Of the field's size. Points on a shape's surface are good to a hundredth of it. */
const TOLERANCE = 1e-7;
/** A term that grows with the time hides the others at any time but the first, where it hides itself. */
const TIMES = [0, 0.731];
const NEVER_FLAT = new Set(["add", "sub", "neg", "mul", "div", "sin", "cos"]);

export function holdsForAnyNetwork(problem: Problem, construction: Construction): boolean {
  const { domain, fields } = problem;
  const within = domain.sample(32, randomStream(0, "probes"));
  const wave = sin(
    add(1, ...sidesOf(domain.bounds as Bounds).map((side, i) => div(coordinate(i), side / Math.log(3 + i)))),
  );
  const lift = construct(problem, construction, ZERO);
  return TIMES.every((t) => {
    const size = largestMagnitude(valuesAtAnyTime([lift], within, t)[0]) || 1;
    const u = construct(problem, construction, mul(size, wave));
    return construction.conditions.every((condition) => {
      const graphs = withFields(
        problem,
        fields.map(() => u),
        [condition.residual, sensitivityOf(problem, condition)],
      );
      const [residuals, scales] = valuesAtAnyTime(graphs, probesOn(domain, condition.face), t);
      return residuals.every((residual, s) => Math.abs(residual) <= TOLERANCE * size * scales[s]);
    });
  });
}

/** A function of time may be flat now and not later, as a pulse is. So each stands for another that never is. */
function valuesAtAnyTime(roots: readonly Node[], points: Points, t: number): Float64Array[] {
  const graphs = fold<{ node: Node; varies: boolean }>(roots, (node, operands) => {
    const args = operands.map((operand) => operand.node);
    const varies = operands.some((operand) => operand.varies);
    if (!varies || NEVER_FLAT.has(node.op)) return { node: withArgs(node, args), varies: varies || node === TIME };
    const phase =
      withArgs(
        node,
        args.map(() => TIME),
      ).hash % 1000;
    return { node: add(2, sin(add(phase, ...args.map((arg, k) => mul(1 + k, arg))))), varies };
  }).map(({ node }) => node);
  return interpret(graphs, { count: points[0].length, columns: coordinateColumns(points), scalars: { t } });
}
