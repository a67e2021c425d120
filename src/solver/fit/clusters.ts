/** Describes a cloud of points by diagonal Gaussians, with expectation-maximisation. */
import type { Points } from "../../graph/interpret.ts";
import { logDensity } from "../../maths/gaussian-density.ts";
import type { Gaussian, Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { squaredSpread } from "../../maths/sample-statistics.ts";
import { average, dot } from "../../maths/vector.ts";
import { pick } from "../sampler/sampler.ts";

const ITERATIONS = 8;
/** This many points for each cluster, and for each of its coordinates, are plenty. */
const POINTS = { perCluster: 40, perCoordinate: 10 };
/** Each cluster acts as if it had this share of more points, of its starting shape, so none collapses. */
const PRIOR_SHARE = 0.0025;

/** At most `size` of the points, evenly spaced in their order. */
export function thinned(cloud: Points, size: number): Points {
  const length = Math.min(cloud[0].length, size);
  return pick(
    cloud,
    Array.from({ length }, (_, s) => Math.floor((s * cloud[0].length) / length)),
  );
}

/** The masses add up to 1. */
export const clusters = (cloud: Points, count: number, random: Random): Mixture =>
  clustersFrom(cloud, count, (points, whole) => seeds(points, whole, count, random));

/** As `clusters`, from given centres. */
export const clustersAround = (cloud: Points, centres: Float64Array[]): Mixture =>
  clustersFrom(cloud, centres.length, () => centres);

function clustersFrom(
  cloud: Points,
  count: number,
  centresOf: (points: Points, whole: Gaussian) => Float64Array[],
): Mixture {
  const whole = describe(cloud, new Float64Array(cloud[0].length).fill(1));
  if (count === 1) return [whole];
  const points = thinned(cloud, count * (POINTS.perCluster + POINTS.perCoordinate * cloud.length));
  const root = whole.root.map((deviation) => deviation / count ** (1 / points.length));
  let parts: Mixture = centresOf(points, whole).map((mean) => ({ mass: 1 / count, mean, root }));
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    parts = memberships(parts, points).map((shares) => {
      const part = describe(points, shares);
      const prior = PRIOR_SHARE / (PRIOR_SHARE + part.mass);
      return { ...part, root: part.root.map((own, i) => Math.sqrt((1 - prior) * own ** 2 + prior * root[i] ** 2)) };
    });
  }
  return parts;
}

/** For each cluster, its share of each point. */
function memberships(parts: Mixture, points: Points): Float64Array[] {
  const shares = parts.map((part) => logDensity(part, points));
  for (let s = 0; s < points[0].length; s++) {
    let largest = Number.NEGATIVE_INFINITY;
    for (let k = 0; k < parts.length; k++) largest = Math.max(largest, shares[k][s]);
    let total = 0;
    for (let k = 0; k < parts.length; k++) {
      shares[k][s] = parts[k].mass * Math.exp(Math.max(-100, shares[k][s] - largest));
      total += shares[k][s];
    }
    for (let k = 0; k < parts.length; k++) shares[k][s] /= total;
  }
  return shares;
}

function describe(points: Points, shares: Float64Array): Gaussian {
  const mass = average(shares);
  const total = mass * shares.length;
  const mean = Float64Array.from(points, (x) => dot(x, shares) / total);
  const root = mean.map((centre, i) => Math.sqrt(squaredSpread(points[i], centre, shares) / total));
  return { mass, mean, root };
}

/** k-means++: each new centre is a point drawn by its squared distance from the earlier ones. */
function seeds(points: Points, whole: Gaussian, count: number, random: Random): Float64Array[] {
  const distances = new Float64Array(points[0].length).fill(1e300);
  return Array.from({ length: count }, () => {
    let chosen = 0;
    let left = random.uniform() * average(distances) * distances.length - distances[0];
    while (left > 0 && chosen < distances.length - 1) left -= distances[++chosen];
    const centre = Float64Array.from(points, (x) => x[chosen]);
    for (let s = 0; s < distances.length; s++) {
      let distance = 0;
      for (let i = 0; i < points.length; i++) distance += ((points[i][s] - centre[i]) / whole.root[i]) ** 2;
      distances[s] = Math.min(distances[s], distance);
    }
    return centre;
  });
}
