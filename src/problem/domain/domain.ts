/** Where an equation holds: all of space, a box whose axes end in walls or wrap round, or a shape in such a box. */
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import type { Random } from "../../maths/random.ts";
import { type Bounds, sidesOf, uniformPoints } from "./box.ts";
import { type Face, wallsOf } from "./face.ts";

/** A normal law with independent coordinates; a point where the variance is 0. */
export interface Focus {
  readonly mean: readonly number[];
  readonly variance: readonly number[];
}

export interface Domain {
  /** The enclosing box. Absent on all of space. */
  readonly bounds?: Bounds;
  /** By axis; undefined where the axis does not wrap round. */
  readonly periods: readonly (number | undefined)[];
  /** The parts of the boundary. A periodic cell and all of space have none. */
  readonly faces: readonly Face[];
  /** Where a shape is cut from the box: positive within it. */
  readonly inside?: Node;
  /** On all of space: where a solution that does not decay is wanted at the end. */
  readonly focus?: Focus;
  /** Infinite on all of space. */
  readonly volume: number;
  /** For a shape: the relative standard error of its volume. */
  readonly volumeError?: number;
  /** 1 for each point in the domain or on its boundary. No point is outside along a periodic axis. */
  contains(points: Points): Uint8Array;
  /** Uniform points, each of weight volume / count. Only where there are bounds. */
  sample(count: number, random: Random): Float64Array[];
}

/** Coordinates that were written with seven digits still count as on a face. */
export const SLACK = 1e-6;

export function allOfSpace(dimension: number, focus?: Focus): Domain {
  return {
    periods: Array(dimension).fill(undefined),
    faces: [],
    ...(focus && { focus }),
    volume: Number.POSITIVE_INFINITY,
    contains: (points) => new Uint8Array(points[0].length).fill(1),
    sample(): never {
      throw new Error("all of space has no uniform points");
    },
  };
}

/** `periodic` says which axes wrap round; the others end in walls. */
export function boxDomain(bounds: Bounds, periodic: readonly boolean[] = []): Domain {
  const sides = sidesOf(bounds);
  const faces = sides.flatMap((_, axis) => (periodic[axis] ? [] : wallsOf(bounds, axis)));
  const isWithin = (points: Points, s: number): boolean =>
    faces.every(({ axis, side, position }) => side * (points[axis][s] - position) <= SLACK * sides[axis]);
  return {
    bounds,
    periods: sides.map((length, axis) => (periodic[axis] ? length : undefined)),
    faces,
    volume: sides.reduce((product, length) => product * length),
    contains: (points) => new Uint8Array(points[0].length).map((_, s) => Number(isWithin(points, s))),
    sample: (count, random) => uniformPoints(bounds, count, random),
  };
}
