import { deviationOf } from "../../maths/gaussian-density.ts";
import type { Gaussian, Mixture } from "../../maths/mixture.ts";
import type { Bounds } from "../../problem/problem.ts";

/** Standard deviations beyond which a Gaussian no longer shows in a figure. */
export const VISIBLE_REACH = 4.5;

/** Parts with a smaller share of the mass do not stretch a box. */
const NEGLIGIBLE_SHARE = 1e-8;

/** A failed run leaves units that have no place in space: without mass, without width, or of infinite width. */
export function isProper(part: Gaussian): boolean {
  const isSane = (size: number): boolean => size > 1e-100 && size < 1e100;
  const hasWidth = part.mean.every((centre, i) => Math.abs(centre) < 1e100 && isSane(deviationOf(part, i)));
  return hasWidth && part.mass !== 0 && Number.isFinite(part.mass);
}

/** The box that reaches so many standard deviations from every centre. */
export function boundsOf(cover: Mixture | undefined, reach: number): Bounds | undefined {
  const parts = cover?.filter(isProper) ?? [];
  const mass = parts.reduce((total, part) => total + Math.abs(part.mass), 0);
  const boxes = parts
    .filter((part) => Math.abs(part.mass) >= NEGLIGIBLE_SHARE * mass)
    .map((part) => ({
      lower: Array.from(part.mean, (centre, i) => centre - reach * deviationOf(part, i)),
      upper: Array.from(part.mean, (centre, i) => centre + reach * deviationOf(part, i)),
    }));
  return enclose(boxes);
}

/** The smallest box around these, if there are any. */
export function enclose(boxes: readonly (Bounds | undefined)[]): Bounds | undefined {
  const given = boxes.filter((box) => box !== undefined);
  if (given.length === 0) return undefined;
  return given.reduce((a, b) => ({
    lower: a.lower.map((value, i) => Math.min(value, b.lower[i])),
    upper: a.upper.map((value, i) => Math.max(value, b.upper[i])),
  }));
}

export const extentOf = (covers: readonly (Mixture | undefined)[]): Bounds | undefined =>
  enclose(covers.map((cover) => boundsOf(cover, VISIBLE_REACH)));
