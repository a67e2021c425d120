/** Points that move with a vector field. */
import type { Points } from "../../graph/interpret.ts";
import { integrate, midpointScheme, type StepControl } from "../../maths/extrapolation.ts";
import { concatenate, splitEvenly } from "../../maths/sample-statistics.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Evaluate } from "../profile.ts";

/** Undefined if the attempts run out, as they do where a trajectory escapes to infinity. */
export async function movePoints(
  velocity: Evaluate,
  points: Points,
  span: readonly [number, number],
  control: StepControl,
  monitor: Monitor,
): Promise<Float64Array[] | undefined> {
  const scheme = midpointScheme(async (t, y) => {
    await monitor.pulse();
    return concatenate(await velocity(splitEvenly(y, points.length), t));
  });
  const moved = await integrate(scheme, concatenate(points), span, control);
  return moved && splitEvenly(moved, points.length);
}

/** The origin and the d unit vectors, whose images determine an affine map. */
export function unitSimplex(d: number): Float64Array[] {
  return Array.from({ length: d }, (_, i) => new Float64Array(d + 1).fill(1, i + 1, i + 2));
}

/** The row-major matrix of the affine map that takes the unit simplex to these points. */
export function linearPart(images: Points): Float64Array {
  return concatenate(images.map((image) => image.subarray(1).map((value) => value - image[0])));
}
