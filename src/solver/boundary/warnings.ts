/** Boundaries that are valid as stated, and still give cause to doubt the result. */
import { add, constant, mul, scalar, TIME, ZERO } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { substitute } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import type { Condition } from "../../problem/boundary/condition.ts";
import { valuesAtStart } from "../../problem/boundary/orders.ts";
import { outwardNormal } from "../../problem/domain/face.ts";
import { probesOn } from "../../problem/domain/face-points.ts";
import type { Problem } from "../../problem/problem.ts";
import { dataOf } from "./linear.ts";
import { planOf } from "./plan.ts";

/** Of the drift's size within. Less than this through a face is round-off. */
const NEGLIGIBLE = 1e-6;

export function unsoundWarning(problem: Problem): string | undefined {
  if (planOf(problem).isSound) return undefined;
  return "These boundary data have a kink, or contradict each other at a corner, so the network that has them built in is wrong. Set network.boundary to penalty.";
}

/** No error estimate sees this, since every trajectory shares the one volume. */
export function volumeWarning(problem: Problem): string | undefined {
  const { volumeError = 0 } = problem.domain;
  if (problem.integrals.length === 0 || volumeError === 0 || !dependsOnVolume(problem)) return undefined;
  return `The shape's volume is known to about ${(100 * volumeError).toPrecision(1)}%, and so is each integral(e) in the equation. A ratio such as integral(e)/integral(1) does not depend on it.`;
}

/** Whether the equation changes when all its integrals double, at a time and for a solution of no special kind. */
function dependsOnVolume(problem: Problem): boolean {
  const { domain, fields, integrals } = problem;
  const points = domain.sample(32, randomStream(0, "probes"));
  const [once, twice] = [1, 2].map((factor) => {
    const values = new Map(integrals.map(({ name }, k) => [scalar(name), constant(factor * Math.log(2 + k))]));
    const generic = (leaf: Node): Node | undefined =>
      leaf.op === "field" || leaf === TIME ? constant(1 + Math.sin(leaf.hash) / 2) : values.get(leaf);
    return valuesAtStart(
      problem,
      substitute(
        fields.map(({ rhs }) => rhs),
        generic,
      ),
      points,
    );
  });
  return once.some((values, k) =>
    values.some((value, s) => !(Math.abs(value - twice[k][s]) <= 1e-12 * Math.abs(value))),
  );
}

/** `neumann: 0` insulates a wall against diffusion alone. People who state a density mostly mean that nothing passes. */
export function leakWarning(problem: Problem): string | undefined {
  const { form, domain, dimension, conditions, time } = problem;
  const closed = conditions.filter((condition) => condition.type === "neumann" && dataOf(condition) === ZERO);
  if (form.type !== "fokker-planck" || closed.length === 0) return undefined;
  const within = domain.sample(32, randomStream(0, "probes"));
  const leaks = ({ face }: Condition): boolean => {
    const across = add(...outwardNormal(face, dimension).map((entry, axis) => mul(entry, form.drift[axis])));
    // A drift may start from rest.
    return [time.start, time.start + 0.382 * (time.end - time.start)].some((start) => {
      const then = { ...problem, time: { ...time, start } };
      const size = Math.max(...valuesAtStart(then, form.drift, within).map(largestMagnitude));
      return largestMagnitude(valuesAtStart(then, [across], probesOn(domain, face))[0]) > NEGLIGIBLE * size;
    });
  };
  const names = closed.filter(leaks).map(({ face }) => face.name);
  if (names.length === 0) return undefined;
  const faces = names.length > 2 ? `${names[0]} and ${names.length - 1} other faces` : names.join(" and ");
  return `The drift carries mass through ${faces}, because neumann: 0 stops only diffusion. For a wall that nothing passes, write reflecting; if mass is meant to pass, write the condition under zero.`;
}
