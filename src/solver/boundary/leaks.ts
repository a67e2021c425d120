/** `neumann: 0` insulates a wall against diffusion alone. People who state a density mostly mean that nothing passes. */
import { add, mul, ZERO } from "../../graph/build.ts";
import { randomStream } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import type { Condition } from "../../problem/boundary/condition.ts";
import { valuesAtStart } from "../../problem/boundary/orders.ts";
import { outwardNormal } from "../../problem/domain/face.ts";
import { probesOn } from "../../problem/domain/face-points.ts";
import type { Problem } from "../../problem/problem.ts";
import { dataOf } from "./linear.ts";

/** Of the drift's size within. Less than this through a face is round-off. */
const NEGLIGIBLE = 1e-6;

export function leakWarnings(problem: Problem): string[] {
  const { form, domain, dimension, conditions, time } = problem;
  const closed = conditions.filter((condition) => condition.type === "neumann" && dataOf(condition) === ZERO);
  if (form.type !== "fokker-planck" || closed.length === 0) return [];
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
  if (names.length === 0) return [];
  const faces = names.length > 2 ? `${names[0]} and ${names.length - 1} other faces` : names.join(" and ");
  return [
    `The drift carries mass through ${faces}, because neumann: 0 stops only diffusion. For a wall that nothing passes, write reflecting; if mass is meant to pass, write the condition under zero.`,
  ];
}
