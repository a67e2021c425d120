/** The parts of a boundary. */
import { add, constant, coordinate, coordinateName, div, neg, sqrt, square, sub, ZERO } from "../../graph/build.ts";
import { spatialDerivative } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { replaceLeaf } from "../../graph/walk.ts";
import type { Bounds } from "./box.ts";

/** A flat side of the box. */
export interface Wall {
  /** As a config names it: "x2.lower". */
  readonly name: string;
  readonly axis: number;
  /** The outward normal along the axis. */
  readonly side: -1 | 1;
  readonly position: number;
}

/** Where a shape ends within the box. */
export interface Surface {
  readonly name: string;
  /** Zero on the surface and positive within. */
  readonly level: Node;
  /** About the largest value of that. */
  readonly peak: number;
}

export type Face = Wall | Surface;

export const isWall = (face: Face): face is Wall => "axis" in face;

export function wallsOf({ lower, upper }: Bounds, axis: number): Wall[] {
  const name = lower.length === 1 ? "x" : coordinateName(axis);
  return [
    { name: `${name}.lower`, axis, side: -1, position: lower[axis] },
    { name: `${name}.upper`, axis, side: 1, position: upper[axis] },
  ];
}

/** A graph's trace on a wall. Fields in it stay as they are. */
export const onWall = (node: Node, { axis, position }: Wall): Node =>
  replaceLeaf(node, coordinate(axis), constant(position));

/** From within; exactly 0 on the wall. */
export const distanceTo = ({ axis, side, position }: Wall): Node =>
  side < 0 ? sub(coordinate(axis), position) : sub(position, coordinate(axis));

/** Of unit length on the face, by axis. */
export function outwardNormal(face: Face, dimension: number): Node[] {
  const byAxis = (entry: (axis: number) => Node): Node[] => Array.from({ length: dimension }, (_, i) => entry(i));
  if (isWall(face)) return byAxis((axis) => (axis === face.axis ? constant(face.side) : ZERO));
  const slopes = byAxis((axis) => spatialDerivative(face.level, axis));
  const length = sqrt(add(...slopes.map(square)));
  return slopes.map((slope) => neg(div(slope, length)));
}
