/** A kink or a pole in the lift or the bubble would be one in U, and the equation cannot see it to take it out. */
import { add, coordinates, div, mul, square, sub } from "../../graph/build.ts";
import { spatialDerivative } from "../../graph/derivative.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { topologicalOrder } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { valuesAtStart } from "../../problem/boundary/orders.ts";
import { type Bounds, sidesOf } from "../../problem/domain/box.ts";
import type { Surface } from "../../problem/domain/face.ts";
import { probesOn } from "../../problem/domain/face-points.ts";
import { isPiecewise, wrapsRound } from "../../problem/domain/seams.ts";
import type { Problem } from "../../problem/problem.ts";

/** The operand at whose zero each is singular. */
const SINGULAR: Readonly<Record<string, number>> = { sqrt: 0, log: 0, pow: 0, div: 1 };
/** Newton's method halves the distance to a double zero in each step. */
const NEWTON_STEPS = 12;
const VANISHED = 1e-6;

/** Within the domain, and across the seam of each periodic axis. */
export function isSmooth(problem: Problem, root: Node): boolean {
  const parts = topologicalOrder([root]).filter(({ perSample }) => perSample);
  if (parts.length === 0) return true;
  if (isPiecewise(root)) return false;
  const points = problem.domain.sample(32, randomStream(0, "probes"));
  const critical = parts.flatMap(({ op, args }) => (op in SINGULAR ? [args[SINGULAR[op]]] : []));
  if (critical.some((operand) => operand.perSample && vanishesWithin(problem, operand, points))) return false;
  return wrapsRound(problem, root);
}

function vanishesWithin(problem: Problem, operand: Node, start: Points): boolean {
  const slopes = start.map((_, axis) => spatialDerivative(operand, axis));
  const length = div(operand, add(...slopes.map(square)));
  const next = coordinates(start.length).map((x, axis) => sub(x, mul(length, slopes[axis])));
  const least = VANISHED * largestMagnitude(valuesAtStart(problem, [operand], start)[0]);
  for (let step = 0, points = start; step <= NEWTON_STEPS; step++) {
    const [values, ...moved] = valuesAtStart(problem, [operand, ...next], points);
    if (problem.domain.contains(points).some((within, s) => within && Math.abs(values[s]) < least)) return true;
    points = moved;
  }
  return false;
}

/** Whether a shape's function is smooth and leaves its surface with a slope, as a distance does. */
export function servesAsDistance(problem: Problem, surface: Surface): boolean {
  const { level, peak } = surface;
  if (!isSmooth(problem, level)) return false;
  const sides = sidesOf(problem.domain.bounds as Bounds);
  const steepness = add(...sides.map((side, axis) => square(mul(side / peak, spatialDerivative(level, axis)))));
  const values = valuesAtStart(problem, [steepness], probesOn(problem.domain, surface))[0].sort();
  return values[values.length >> 1] > VANISHED;
}
