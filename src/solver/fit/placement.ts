/** Ways to arrange a network's units. */
import { widened } from "../../maths/gaussian-density.ts";
import { allocate, type Gaussian, type Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { average } from "../../maths/vector.ts";
import { gridPoints, gridSide, uniformPoints } from "../../problem/domain/box.ts";
import type { Bounds } from "../../problem/problem.ts";
import { deviations } from "../network/bumps.ts";
import { clusters } from "./clusters.ts";
import type { Lump } from "./lumps.ts";

/** In spacings of equidistant units: their width, and how far they reach past a face that does not wrap around. */
interface Spacing {
  readonly overlap: number;
  readonly outside: number;
}
export const MOVING: Spacing = { overlap: 1, outside: 1 };
export const FIXED: Spacing = { overlap: 1.2, outside: 4 };

/** At least one unit for each part. Light parts get more than their share. */
function shareOut(parts: readonly { mass: number }[], count: number): number[] {
  const weights = parts.map(({ mass }) => mass ** 0.25);
  return allocate(weights, count - parts.length, 0.5).map((more) => 1 + more);
}

/** The spread of the logarithms of scattered units' volumes. */
const VARIETY = 0.3;

export function scattered(all: readonly Lump[], count: number, random: Random): Mixture {
  const lumps = all.slice(0, count);
  const shares = shareOut(lumps, count);
  // Units of one width drift together into a single Gaussian, a saddle that the fit is slow to leave.
  const varied = (part: Gaussian, mass: number): Gaussian =>
    widened({ ...part, mass: mass * part.mass }, Math.exp((VARIETY * random.normal()) / Math.sqrt(part.mean.length)));
  return lumps.flatMap(({ particles, mass }, k) =>
    clusters(particles, shares[k], random).map((part) => varied(part, mass)),
  );
}

/** The logarithms of a nest's n widths span √n times this range, and jitter by this much. */
const NESTS = { range: 0.57, jitter: 0.03 };

/** A smooth peak is nearly a sum of a few Gaussians with one centre. From units side by side, a fit seldom finds that. */
export function nested(peaks: Mixture, count: number, random: Random): Mixture {
  const shares = shareOut(peaks, count);
  return peaks.flatMap((peak, k) =>
    Array.from({ length: shares[k] }, (_, level) => {
      const place = (level + 0.5) / shares[k] - 0.5;
      const logarithm = NESTS.range * Math.sqrt(shares[k]) * place + NESTS.jitter * random.normal();
      return widened({ ...peak, mass: peak.mass / shares[k] }, Math.exp(logarithm / Math.sqrt(peak.mean.length)));
    }),
  );
}

export function splitAll(mixture: Mixture, count: number, isotropic: boolean, random: Random): Mixture {
  const shares = allocate(
    mixture.map(() => 1),
    count,
    0.5,
  );
  return mixture.flatMap((part, k) => split(part, shares[k], isotropic, random));
}

export function equidistant(
  region: Bounds,
  count: number,
  mass: number,
  { overlap, outside }: Spacing,
  random: Random,
): Mixture {
  const d = region.lower.length;
  const perSide = count ** (1 / d);
  const beyond = Math.min(outside, perSide / 6);
  const margin = beyond / (perSide - 2 * beyond);
  const lengths = region.lower.map((lower, i) => region.upper[i] - lower);
  const box = {
    lower: region.lower.map((lower, i) => lower - margin * lengths[i]),
    upper: region.upper.map((upper, i) => upper + margin * lengths[i]),
  };
  const side = gridSide(count, d);
  const centres = side ** d === count ? gridPoints(box, side) : uniformPoints(box, count, random);
  const root = Float64Array.from(lengths, (length) => (overlap * (1 + 2 * margin) * length) / perSide);
  return Array.from({ length: count }, (_, k) => ({
    mass: mass / count,
    mean: Float64Array.from(centres, (x) => x[k]),
    root,
  }));
}

/** Leaves about a quarter of the variance to the spread of the centres. */
const NARROWING = 0.85;

/** Identical units never separate, so these are narrower and spread out, with the mean and variances kept. */
function split(part: Gaussian, count: number, isotropic: boolean, random: Random): Mixture {
  if (count === 1) return [part];
  const own = deviations(part);
  const root = Float64Array.from(own, (deviation) => NARROWING * (isotropic ? Math.min(...own) : deviation));
  const offsets = own.map((deviation, i) => {
    const z = random.normals(count);
    const centre = average(z);
    const variance = z.reduce((total, value) => total + (value - centre) ** 2, 0) / count;
    return z.map((value) => (value - centre) * Math.sqrt((deviation ** 2 - root[i] ** 2) / variance));
  });
  return Array.from({ length: count }, (_, k) => ({
    mass: part.mass / count,
    mean: part.mean.map((centre, i) => centre + offsets[i][k]),
    root,
  }));
}
