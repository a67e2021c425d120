/**
 * U = lift + bubble · N + corrections, which meets linear conditions for every θ. The bubble vanishes where the value
 * is given (Lagaris, Likas and Fotiadis 1998). Lift and corrections are one thing: Hermite polynomials across each
 * wall in turn, times what the condition still lacks there (transfinite interpolation: Gordon 1971).
 */
import { add, coordinate, div, mul, ONE, pow, sub, ZERO } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { withFields } from "../../problem/boundary/orders.ts";
import { type Bounds, sidesOf } from "../../problem/domain/box.ts";
import { distanceTo, type Face, isWall, onWall, type Wall, wallsOf } from "../../problem/domain/face.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Jump } from "./corners.ts";
import { dataOf, type LinearCondition } from "./linear.ts";

/** For one field. */
export interface Construction {
  /** By face and then by rising order. */
  readonly conditions: readonly LinearCondition[];
  /** One formula that gives the Dirichlet data on all faces, if it is to serve as the lift. */
  readonly formula?: Node;
  readonly jumps?: readonly Jump[];
}

/** Whether the value and all lower derivatives are given too, so that the bubble can take care of it. */
export function isEssential({ face, order }: LinearCondition, all: readonly LinearCondition[]): boolean {
  return all.filter((other) => other.face === face && other.order < order).length === order;
}

export function construct(problem: Problem, { conditions, formula, jumps = [] }: Construction, network: Node): Node {
  const bounds = problem.domain.bounds as Bounds;
  const sides = sidesOf(bounds);
  const share = (wall: Wall): Node => div(distanceTo(wall), sides[wall.axis]);
  const essential = conditions.filter((condition) => isEssential(condition, conditions));
  const bubbleOf = (faces: readonly Face[]): Node =>
    mul(...faces.map((face) => (isWall(face) ? mul(2, share(face)) : div(face.level, face.peak))));

  function corrected(u: Node, { face, order, residual }: LinearCondition): Node {
    if (!isWall(face)) return u;
    const opposite = conditions.filter(
      (other) => isWall(other.face) && other.face.axis === face.axis && other.face !== face,
    );
    const untouched = 1 + Math.max(-1, ...opposite.map((other) => other.order));
    const far = share(wallsOf(bounds, face.axis)[face.side < 0 ? 1 : 0]);
    const hermite = mul(
      pow(sub(coordinate(face.axis), face.position), order),
      1 / factorial(order),
      pow(far, untouched),
    );
    const whole = add(u, ...jumps.map((jump) => jump.seenFrom(face)));
    const [lack] = withFields(
      problem,
      problem.fields.map(() => whole),
      [residual],
    );
    return sub(u, mul(hermite, onWall(lack, face)));
  }

  const walls = essential.map(({ face }) => face).filter(isWall);
  const surface = essential.find(({ face }) => !isWall(face));
  let lift = formula ?? essential.reduce(corrected, ZERO);
  if (surface && !formula) lift = blended(lift, bubbleOf(walls), dataOf(surface), bubbleOf([surface.face]));
  const start = add(lift, mul(bubbleOf(essential.map(({ face }) => face)), network));
  // A correction for a derivative may disturb what the walls of other axes were given, unless the data agree.
  const u = conditions.filter((condition) => !essential.includes(condition)).reduce(corrected, start);
  return add(u, ...jumps.map(({ value }) => value));
}

/** Each value where its own distance vanishes (Shepard 1968). Where both do, the first. */
function blended(first: Node, toFirst: Node, second: Node, toSecond: Node): Node {
  if (toFirst === ONE) return second;
  return add(first, mul(sub(second, first), div(toFirst, add(toFirst, toSecond, 1e-100))));
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
