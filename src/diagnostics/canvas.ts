/** The positions at which a run's solution is written out. */
import { evenlySpaced } from "../maths/curve.ts";
import type { Bounds } from "../problem/domain/box.ts";
import type { Domain } from "../problem/domain/domain.ts";
import { boundsOf, VISIBLE_REACH } from "../reference/integrals/bounds.ts";
import type { Profile } from "../reference/profile.ts";

/** `count` positions along each axis; undefined if the network has no place in space. */
export type Canvas = (network: Profile, count: number) => Float64Array[] | undefined;

/** A periodic axis leaves out its upper end, which repeats the lower. */
export function fixedCanvas({ lower, upper }: Bounds, periods: Domain["periods"] = []): Canvas {
  const byCount = new Map<number, Float64Array[]>();
  const positions = (i: number, count: number): Float64Array =>
    evenlySpaced(lower[i], upper[i], periods[i] ? count + 1 : count).slice(0, count);
  return (_, count) => {
    const axes = byCount.get(count) ?? lower.map((_, i) => positions(i, count));
    byCount.set(count, axes);
    return axes;
  };
}

export const followingCanvas: Canvas = (network, count) => {
  const bounds = boundsOf(network.cover, VISIBLE_REACH);
  return bounds && fixedCanvas(roundOutward(bounds))(network, count);
};

/** To round numbers, so that runs which find nearly the same extent share a grid. */
export function roundOutward({ lower, upper }: Bounds): Bounds {
  const units = lower.map((value, i) => 2 ** Math.floor(Math.log2((upper[i] - value) / 16)));
  return {
    lower: lower.map((value, i) => units[i] * Math.floor(value / units[i])),
    upper: upper.map((value, i) => units[i] * Math.ceil(value / units[i])),
  };
}
