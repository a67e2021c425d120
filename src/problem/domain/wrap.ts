/** Coordinates modulo the periods. */
import { coordinate, coordinates, div, mul, sub, unary } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { substitute } from "../../graph/walk.ts";
import type { Domain } from "./domain.ts";

/** A point's image within the bounds. */
export function intoDomain(point: readonly Node[], { bounds, periods }: Domain): readonly Node[] {
  return point.map((x, i) => {
    const period = periods[i];
    return bounds && period ? sub(x, mul(period, unary("floor", div(sub(x, bounds.lower[i]), period)))) : x;
  });
}

/** Makes graphs read their coordinates modulo the periods. */
export function wrapped(roots: readonly Node[], domain: Domain): readonly Node[] {
  const images = new Map(intoDomain(coordinates(domain.periods.length), domain).map((x, i) => [coordinate(i), x]));
  return substitute(roots, (leaf) => images.get(leaf));
}
