/** Problems with their time turned round, so that the solver only ever goes forward. */
import { neg, sub, TIME } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { replaceLeaf } from "../graph/walk.ts";
import { finalClock } from "./clock.ts";
import type { Problem, TimeSpan } from "./problem.ts";

/** A problem as one-way problems in the run's clock: itself and, for a return trip, its reversal. */
export function legsOf(problem: Problem): Problem[] {
  const { time } = problem;
  const outward = { ...problem, time: { ...time, return: false } };
  if (!time.return) return [outward];
  const back = { ...outward.time, start: time.end, end: finalClock(time) };
  return [outward, { ...mirrored(problem, 2 * time.end), time: back }];
}

/** The same problem in the time −t: from a backward problem as stated to its clock, and back. */
export function turnedRound(problem: Problem): Problem {
  const { start, end, backward } = problem.time;
  return { ...mirrored(problem, 0), time: { ...problem.time, start: 0 - start, end: 0 - end, backward: !backward } };
}

/** A graph in the user's time as one in the run's clock, and the other way round. */
export const inClock = ({ backward }: TimeSpan, node: Node): Node => (backward ? mirroredNode(node, 0) : node);

const mirroredNode = (node: Node, sum: number): Node => replaceLeaf(node, TIME, sub(sum, TIME));

/** In the time `sum` − t, where rates change their sign. */
function mirrored(problem: Problem, sum: number): Problem {
  const { form } = problem;
  const mirror = (node: Node): Node => mirroredNode(node, sum);
  const reverse = (node: Node): Node => neg(mirror(node));
  return {
    ...problem,
    fields: problem.fields.map((field) => ({ ...field, rhs: reverse(field.rhs) })),
    conditions: problem.conditions.map((condition) => ({ ...condition, residual: mirror(condition.residual) })),
    integrals: problem.integrals.map(({ name, integrand }) => ({ name, integrand: mirror(integrand) })),
    conserved: problem.conserved.map(({ name, integrand }) => ({ name, integrand: mirror(integrand) })),
    form:
      form.type === "transport"
        ? { ...form, velocity: form.velocity.map(reverse) }
        : form.type === "fokker-planck"
          ? {
              ...form,
              drift: form.drift.map(reverse),
              diffusionMatrix: form.diffusionMatrix.map((row) => row.map(reverse)),
            }
          : form,
  };
}
