import type { Random } from "../../maths/random.ts";
import { clamp } from "../../maths/vector.ts";
import { resample } from "../sampler/metropolis.ts";
import type { Approximation, Scheme } from "./scheme.ts";
import type { Hotspots } from "./state.ts";

/** The share of the network to try anew: more for each doubling of the residual over its tolerance. */
const SHARE = { perDoubling: 0.15, most: 0.5 };
/** Half of what pruning can weigh at a time. */
const MOST = 350;

/** A point for each unit to try. They follow |r|^1.5, between its norm's density and a wider search. */
export function hotspotsOf(scheme: Scheme, found: Approximation, ratio: number, random: Random): Hotspots {
  const { units, points, parts, wavenumbers = [], spread = 1 } = found;
  const share = clamp(SHARE.perDoubling * Math.log2(2 * ratio), SHARE.perDoubling, SHARE.most);
  const count = clamp(Math.ceil(share * units), scheme.batch, MOST);
  const weights = parts.map((part) => part ** 0.75);
  const drawn = resample([...points, ...wavenumbers], weights, count, random).map((values) => [...values]);
  return {
    spread,
    persists: found.lasting > found.norm / 2,
    points: drawn.slice(0, points.length),
    ...(found.wavenumbers && { wavenumbers: drawn.slice(points.length) }),
  };
}

/** Along each axis, the root mean square. */
export const typicalWavenumbers = ({ points, wavenumbers = points.map(() => [1]) }: Hotspots): number[] =>
  wavenumbers.map((values) => Math.hypot(...values) / Math.sqrt(values.length) || 1);
