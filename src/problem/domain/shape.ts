/** A shape cut from a box: the points where a function is positive. */
import { abs, add, mul } from "../../graph/build.ts";
import { spatialDerivative } from "../../graph/derivative.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { randomStream } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { InputError, type KeyPath } from "../../support/errors.ts";
import { type Bounds, sidesOf } from "./box.ts";
import { boxDomain, type Domain, SLACK } from "./domain.ts";
import { isWall, onWall } from "./face.ts";
import { findLevelSet, valuesAt } from "./level-set.ts";
import { wrapped } from "./wrap.ts";

const PROBES = 4096;

export function shapeDomain(bounds: Bounds, periodic: readonly boolean[], inside: Node, path: KeyPath): Domain {
  const box = boxDomain(bounds, periodic);
  // A shape is the same whatever the run's seed.
  const random = randomStream(0, "shape");
  const set = findLevelSet(inside, bounds, random);
  if (!set || set.share === 1) {
    const hint = "The domain is where this is positive. Fit lower and upper closely round the shape.";
    const fault = set ? "this cuts nothing from the box" : "no point was found in the box where this is positive";
    throw new InputError(fault, { path, hint });
  }
  const probes = set.sample(PROBES, random);
  const peak = largestMagnitude(valuesAt(inside, probes));
  // A wall that the shape only touches, as a disc does its square, is no part of the boundary.
  const least = 1e-12 * peak;
  const walls = box.faces
    .filter(isWall)
    .filter((wall) => valuesAt(onWall(inside, wall), probes).some((value) => value > least));
  const margin = add(...sidesOf(bounds).map((side, axis) => mul(SLACK * side, abs(spatialDerivative(inside, axis)))));
  const tests = wrapped([inside, margin], box);
  return {
    ...box,
    faces: [...walls, { name: "the surface of the shape", level: inside, peak }],
    inside,
    volume: set.share * box.volume,
    volumeError: set.error,
    contains(points: Points): Uint8Array {
      const [level, slack] = tests.map((test) => valuesAt(test, points));
      return box.contains(points).map((within, s) => Number(within && (level[s] > 0 || level[s] + slack[s] > 0)));
    },
    sample: set.sample,
  };
}
