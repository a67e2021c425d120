/** Dirichlet data that jump at a corner of a rectangle, as where one edge is hot and the next is cold. */
import { add, constant, div, mul, sub, unary, ZERO } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { distanceTo, isWall, onWall, type Wall } from "../../problem/domain/face.ts";
import { dataOf, type LinearCondition } from "./linear.ts";

/** The jump times the angle about the corner, which is harmonic and leaves data that agree (Motz 1947). */
export interface Jump {
  readonly value: Node;
  /** The same, but on the corner's own walls its constant limit, which holds up to the corner. */
  seenFrom(wall: Wall): Node;
}

export function jumpsOf(conditions: readonly LinearCondition[]): Jump[] {
  const given = conditions.flatMap((condition) =>
    condition.order === 0 && isWall(condition.face) ? [{ wall: condition.face, data: dataOf(condition) }] : [],
  );
  const corners = given.flatMap((a) => given.filter((b) => a.wall.axis < b.wall.axis).map((b) => [a, b]));
  return corners.flatMap(([a, b]) => {
    const size = onWall(onWall(sub(a.data, b.data), a.wall), b.wall);
    if (size === ZERO) return [];
    const [toA, toB] = [distanceTo(a.wall), distanceTo(b.wall)];
    const angle = unary("atan", div(sub(toB, toA), add(toA, toB, constant(1e-100))));
    const value = mul(size, add(0.5, mul(2 / Math.PI, angle)));
    return [{ value, seenFrom: (wall: Wall): Node => (wall === a.wall ? size : wall === b.wall ? ZERO : value) }];
  });
}
