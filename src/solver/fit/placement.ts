/** Starting positions for a network's units. */
import { widened } from "../../maths/gaussian-density.ts";
import { allocate, type Gaussian, type Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import type { Bounds } from "../../problem/problem.ts";
import type { Model } from "../context.ts";
import { deviations } from "../network/bumps.ts";
import type { Placement } from "../network/network.ts";
import { gridPoints, gridSide, uniformPoints } from "../sampler/box-points.ts";
import { clusters } from "./clusters.ts";
import { massOf } from "./lumps.ts";
import type { Survey } from "./survey.ts";

const VARIETY = 0.3;

/** In spacings of equidistant units: their width, and how far they reach past a face that does not wrap around. */
interface Spacing {
  readonly overlap: number;
  readonly outside: number;
}
const MOVING: Spacing = { overlap: 1, outside: 1 };
const FIXED: Spacing = { overlap: 1.2, outside: 4 };

/** The first replicate fills the region, if the solution does; the others follow the initial condition. */
export function placementFor(model: Model, survey: Survey, replicate: number, random: Random): Placement {
  const { problem, method, network } = model;
  const { units: count, frozen, covariance } = method.network;
  const { region } = survey;
  const mixture = problem.fields.length === 1 && network.mixture ? problem.fields[0].initialMixture : undefined;
  const { overlap, outside } = frozen ? FIXED : MOVING;
  const spacing = { overlap, outside: problem.domain.type === "periodic" ? 0 : outside };
  if (frozen === "equidistant" || (!survey.cover && replicate === 0)) {
    return { region, units: equidistant(region, count, massOf(survey.lumps), spacing, random) };
  }
  // Units of one width drift together into a single Gaussian, a saddle that the fit is slow to leave.
  const varied = (part: Gaussian, mass: number): Gaussian =>
    widened({ ...part, mass: mass * part.mass }, Math.exp((VARIETY * random.normal()) / Math.sqrt(problem.dimension)));
  if (mixture && mixture.length <= count) {
    const shares = allocate(
      mixture.map(() => 1),
      count,
      0.5,
    );
    const isotropic = (covariance ?? "isotropic") === "isotropic";
    return { region, units: mixture.flatMap((part, k) => split(part, shares[k], isotropic, random)) };
  }
  const lumps = survey.lumps.slice(0, count);
  const more = allocate(
    lumps.map(({ mass }) => mass ** 0.25),
    count - lumps.length,
    0.5,
  );
  const units = lumps.flatMap(({ particles, mass }, k) =>
    clusters(particles, 1 + more[k], random).map((part) => varied(part, mass)),
  );
  return { region, units };
}

function equidistant(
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

const NARROWING = 0.85;

/** Identical units never separate, so these are narrower and spread out, with the mean and variances kept. */
function split(part: Gaussian, count: number, isotropic: boolean, random: Random): Mixture {
  if (count === 1) return [part];
  const own = deviations(part);
  const root = Float64Array.from(own, (deviation) => NARROWING * (isotropic ? Math.min(...own) : deviation));
  const offsets = own.map((deviation, i) => {
    const z = random.normals(count);
    const average = z.reduce((a, b) => a + b) / count;
    const variance = z.reduce((total, value) => total + (value - average) ** 2, 0) / count;
    return z.map((value) => (value - average) * Math.sqrt((deviation ** 2 - root[i] ** 2) / variance));
  });
  return Array.from({ length: count }, (_, k) => ({
    mass: part.mass / count,
    mean: part.mean.map((centre, i) => centre + offsets[i][k]),
    root,
  }));
}
