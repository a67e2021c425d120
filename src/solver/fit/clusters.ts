/** Describes a cloud of points by diagonal Gaussians, with expectation-maximisation. */
import type { Points } from "../../graph/interpret.ts";
import { logDensity } from "../../maths/gaussian-density.ts";
import type { Gaussian, Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { resample } from "../sampler/metropolis.ts";

const ITERATIONS = 8;
/** Each cluster acts as if it had this many more points of its starting shape, so none collapses. */
const PRIOR_POINTS = 5;

/** The masses add up to 1. */
export function clusters(points: Points, count: number, random: Random): Mixture {
  const size = points[0].length;
  const whole = describe(points, new Float64Array(size).fill(1));
  const root = whole.root.map((deviation) => deviation / count ** (1 / points.length));
  let parts = seeds(points, whole, count, random).map((mean) => ({ mass: 1 / count, mean, root }));
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const logs = parts.map((part) => logDensity(part, points));
    for (let s = 0; s < size; s++) {
      const largest = logs.reduce((most, values) => Math.max(most, values[s]), Number.NEGATIVE_INFINITY);
      let total = 0;
      for (let k = 0; k < count; k++) {
        logs[k][s] = parts[k].mass * Math.exp(logs[k][s] - largest) + Number.MIN_VALUE;
        total += logs[k][s];
      }
      for (let k = 0; k < count; k++) logs[k][s] /= total;
    }
    parts = logs.map((shares) => {
      const part = describe(points, shares);
      const prior = PRIOR_POINTS / (PRIOR_POINTS + part.mass * size);
      return { ...part, root: part.root.map((own, i) => Math.sqrt((1 - prior) * own ** 2 + prior * root[i] ** 2)) };
    });
  }
  return parts;
}

function describe(points: Points, shares: Float64Array): Gaussian & { root: Float64Array<ArrayBuffer> } {
  const total = shares.reduce((a, b) => a + b);
  const average = (value: (s: number) => number): number =>
    shares.reduce((sum, share, s) => sum + share * value(s), 0) / total;
  const mean = Float64Array.from(points, (x) => average((s) => x[s]));
  const root = Float64Array.from(points, (x, i) => Math.sqrt(average((s) => (x[s] - mean[i]) ** 2)));
  return { mass: total / shares.length, mean, root };
}

/** k-means++: each new centre is a point far from the earlier ones. */
function seeds(points: Points, whole: Gaussian, count: number, random: Random): Float64Array[] {
  const distances = new Float64Array(points[0].length).fill(1e300);
  return Array.from({ length: count }, () => {
    const centre = Float64Array.from(resample(points, distances, 1, random), ([value]) => value);
    distances.forEach((nearest, s) => {
      const distance = points.reduce((sum, x, i) => sum + ((x[s] - centre[i]) / whole.root[i]) ** 2, 0);
      distances[s] = Math.min(nearest, distance);
    });
    return centre;
  });
}
