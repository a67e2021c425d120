/** What defaults are chosen from. These checks use a few fixed points, so they are cheap and need no seed. */
import { abs, add } from "../graph/build.ts";
import { coordinateColumns, interpret, type Points } from "../graph/interpret.ts";
import { nodesOfKind, topologicalOrder } from "../graph/walk.ts";
import { randomStream } from "../maths/random.ts";
import { largestMagnitude } from "../maths/vector.ts";
import { uniformPoints } from "../problem/domain/box.ts";
import type { Bounds, Problem } from "../problem/problem.ts";

const PROBES = 512;

/** The highest derivative in any right-hand side. */
export function orderOf({ fields }: Problem): number {
  const unknowns = nodesOfKind(
    fields.map(({ rhs }) => rhs),
    "field",
  );
  return unknowns.reduce((order, { along }) => Math.max(order, along.length), 0);
}

/** |u₀|, summed over the fields. */
export function initialMagnitude({ fields }: Problem, points: Points): Float64Array {
  const total = add(...fields.map(({ initial }) => abs(initial)));
  return interpret([total], { count: points[0].length, columns: coordinateColumns(points) })[0];
}

export const probesOf = (region: Bounds): Points => uniformPoints(region, PROBES, randomStream(0, "traits"));

/** The points, each with one coordinate replaced. */
const withCoordinate = (points: Points, value: (x: number, axis: number, s: number) => number): Points =>
  points.map((values, i) => values.map((x, s) => (s % points.length === i ? value(x, i, s) : x)));

/** Whether the initial condition has died away at the faces of a region, so that Gaussians can hold it. */
export function decaysWithin(problem: Problem, region: Bounds): boolean {
  const inside = probesOf(region);
  const faces = withCoordinate(inside, (_, i, s) =>
    Math.floor(s / inside.length) % 2 ? region.lower[i] : region.upper[i],
  );
  return (
    largestMagnitude(initialMagnitude(problem, faces)) <= 0.1 * largestMagnitude(initialMagnitude(problem, inside))
  );
}

const KINKED = new Set(["abs", "sign", "floor", "min", "max", "sqrt", "pow", "log", "tan"]);

/** Whether the initial condition's formula can be shifted and differentiated: smooth, and periodic if the domain is. */
export function canServeAsTemplate(problem: Problem): boolean {
  const { fields, domain } = problem;
  const initials = fields.map(({ initial }) => initial);
  if (!initials.some(({ perSample }) => perSample) || topologicalOrder(initials).some(({ op }) => KINKED.has(op)))
    return false;
  if (!domain.bounds || !domain.periods.some(Boolean)) return true;
  const points = probesOf(domain.bounds);
  const here = initialMagnitude(problem, points);
  const there = initialMagnitude(
    problem,
    withCoordinate(points, (x, i) => x + (domain.periods[i] ?? 0)),
  );
  return largestMagnitude(here.map((value, s) => value - there[s])) <= 1e-9 * largestMagnitude(here);
}
