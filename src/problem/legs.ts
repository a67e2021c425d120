import { neg, sub, TIME } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { replaceLeaf } from "../graph/walk.ts";
import { finalClock } from "./clock.ts";
import type { Problem } from "./problem.ts";

/** A problem as one-way problems in the run's clock: itself and, for a return trip, its reversal. */
export function legsOf(problem: Problem): Problem[] {
  const { time, form } = problem;
  const outward = { ...problem, time: { ...time, return: false } };
  if (!time.return) return [outward];

  const mirror = (node: Node): Node => replaceLeaf(node, TIME, sub(2 * time.end, TIME));
  const reverse = (node: Node): Node => neg(mirror(node));
  const back: Problem = {
    ...problem,
    time: { start: time.end, end: finalClock(time), return: false },
    fields: problem.fields.map((field) => ({
      ...field,
      rhs: reverse(field.rhs),
      boundary: field.boundary && { ...field.boundary, value: mirror(field.boundary.value) },
    })),
    form:
      form.type === "transport"
        ? { ...form, velocity: form.velocity.map(reverse) }
        : form.type === "fokker-planck"
          ? { ...form, drift: form.drift.map(reverse), diffusion: reverse(form.diffusion) }
          : form,
  };
  return [outward, back];
}
