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
import type { Survey } from "./survey.ts";

const VARIETY = 0.3;

/** The first replicate fills the region, if the solution does; the others follow the initial condition. */
export function placementFor(model: Model, survey: Survey, replicate: number, random: Random): Placement {
  const { problem, method, network } = model;
  const { units: count, frozen, covariance } = method.network;
  const { region, mass } = survey;
  const mixture = problem.fields.length === 1 && network.mixture ? problem.fields[0].initialMixture : undefined;
  if (frozen === "equidistant" || (!survey.cover && replicate === 0)) {
    return { region, units: equidistant(region, count, mass, problem.domain.type === "periodic", random) };
  }
  // Units of one width drift together into a single Gaussian, a saddle that the fit is slow to leave.
  const varied = (part: Gaussian): Gaussian =>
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
  return {
    region,
    units: clusters(survey.particles, count, random).map(varied),
  };
}

/** The width of equidistant units, in spacings. */
const OVERLAP = 1;

function equidistant(region: Bounds, count: number, mass: number, periodic: boolean, random: Random): Mixture {
  const d = region.lower.length;
  const perSide = count ** (1 / d);
  // Without wrap-around, the outermost units stand just past the faces.
  const margin = periodic ? 0 : 1 / Math.max(2, perSide - 2);
  const lengths = region.lower.map((lower, i) => region.upper[i] - lower);
  const box = {
    lower: region.lower.map((lower, i) => lower - margin * lengths[i]),
    upper: region.upper.map((upper, i) => upper + margin * lengths[i]),
  };
  const side = gridSide(count, d);
  const centres = side ** d === count ? gridPoints(box, side) : uniformPoints(box, count, random);
  const root = Float64Array.from(lengths, (length) => (OVERLAP * (1 + 2 * margin) * length) / perSide);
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
