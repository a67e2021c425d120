/** The part of space that a run's tables look at. */
import type { Bounds } from "../problem/domain/box.ts";
import { foreseeExtent } from "../reference/create.ts";
import { initialProfile } from "../reference/initial.ts";
import { extentOf } from "../reference/integrals/bounds.ts";
import type { Reference, ReferenceContext } from "../reference/reference.ts";
import { type Canvas, fixedCanvas, followingCanvas, roundOutward } from "./canvas.ts";

export interface View {
  /** What integrals cover; all of space if there is none. */
  readonly region?: Bounds;
  readonly canvas: Canvas;
}

/** `isLocated`: the network says where it lives. */
export async function chooseView(
  context: ReferenceContext,
  reference: Reference | undefined,
  isLocated: boolean,
): Promise<View> {
  const { bounds, periods } = context.problem.domain;
  const given = bounds ?? context.window;
  if (given) return { region: given, canvas: fixedCanvas(given, periods) };
  let extent = reference?.extent ?? (await foreseeExtent(context));
  if (!isLocated) extent ??= extentOf([(await initialProfile(context)).cover]);
  if (!extent) return { canvas: followingCanvas };
  const rounded = roundOutward(extent);
  return { region: isLocated ? undefined : rounded, canvas: fixedCanvas(rounded) };
}
