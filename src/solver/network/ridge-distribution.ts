/** Integrals and draws of a log-ridge density, by importance sampling in its frame. */
import { determinant } from "ml-matrix";
import type { Points } from "../../graph/interpret.ts";
import { curveValues, histogram } from "../../maths/curve.ts";
import { toEntries } from "../../maths/dense.ts";
import type { Distribution } from "../../maths/distribution.ts";
import { haltonNormals } from "../../maths/halton.ts";
import { covarianceOf } from "../../maths/mixture.ts";
import { type Random, randomStream } from "../../maths/random.ts";
import { total } from "../../maths/sample-statistics.ts";
import { clamp, combine, dot } from "../../maths/vector.ts";
import { frameOf, type LogDensity } from "./ridge-density.ts";
import { unitVector } from "./ridge-directions.ts";
import { roofValues, squaredLengths } from "./ridge-fence.ts";

const RULE_SIZE = 2 ** 16;
/** Only along a unit can the tails be heavier than normal, so one point in so many is stretched along one. */
const STRETCHED = 4;
const BATCH = 4096;
/** Draws leave out this share of the mass: the tips of the largest weights, which would hold up all the others. */
const NEGLECTED = 1e-4;
/** Marginals are tabulated this finely, out to this far, in standard deviations. */
const MARGINAL = { spacing: 0.125, reach: 30 };

/** ∫ f dx ≈ Σ f(z) exp(logWeight). */
export interface FrameRule {
  readonly z: Points;
  readonly logWeights: Float64Array;
}

let evenNormals: Points = [];

/** The same underlying points at every time, so that what is integrated changes smoothly. */
export function ruleFor(density: LogDensity): FrameRule {
  const d = density.whitening.rows - 1;
  if (evenNormals.length !== d) evenNormals = haltonNormals(d, RULE_SIZE, randomStream(0, "rule"));
  const share = (s: number): number => (STRETCHED * s) / RULE_SIZE;
  return stretch(density, evenNormals, share);
}

/** The weights that the rule would give to these points. */
export const logWeightsOfRule = (density: LogDensity, z: Points): Float64Array =>
  stretch(density, z, () => 1).logWeights.map((log) => log + Math.log(z[0].length / RULE_SIZE));

/** A defensive mixture (Hesterberg 1995). Point s is stretched if its `share` is below 1, which then picks the unit. */
function stretch(density: LogDensity, normals: Points, share: (s: number) => number): FrameRule {
  const [d, count] = [normals.length, normals[0].length];
  const active = density.units.filter(({ coefficient }) => coefficient !== 0);
  const directions = active.map(({ weights }) => unitVector(weights));
  const factor = Math.max(2, (density.radius - Math.sqrt(d)) / 1.5);
  const [each, widening] = [1 / (STRETCHED * directions.length * factor), 0.5 * (1 - factor ** -2)];
  const logCell = 0.5 * d * Math.log(2 * Math.PI) - logDeterminant(density) - Math.log(count);
  const z = normals.map(() => new Float64Array(count));
  const point = new Float64Array(d);
  const logWeights = new Float64Array(count).map((_, s) => {
    for (let i = 0; i < d; i++) point[i] = normals[i][s];
    const along = directions[Math.floor(share(s) * directions.length)];
    const extra = along ? (factor - 1) * dot(along, point) : 0;
    for (let i = 0; i < d; i++) z[i][s] = point[i] += along ? extra * along[i] : 0;
    let ratio = directions.length > 0 ? 1 - 1 / STRETCHED : 1;
    for (const direction of directions) ratio += each * Math.exp(widening * dot(direction, point) ** 2);
    return logCell + 0.5 * dot(point, point) - Math.log(ratio);
  });
  return { z, logWeights };
}

export const logDeterminant = ({ whitening }: Pick<LogDensity, "whitening">): number =>
  Math.log(Math.abs(determinant(whitening)));

/** log u at points of the frame: the network's graph, for callers that have no backend. */
function logValues(density: LogDensity, z: Points): Float64Array {
  const [{ quadratic, units }, d] = [density, z.length];
  const point = new Float64Array(d);
  return roofValues(density, z).map((roof, s) => {
    for (let i = 0; i < d; i++) point[i] = z[i][s];
    let value = quadratic[0];
    for (let i = 0, k = d + 1; i < d; i++) {
      let slope = quadratic[1 + i];
      for (let j = 0; j < i; j++) slope += quadratic[k++] * point[j];
      value += (slope + 0.5 * quadratic[k++] * point[i]) * point[i];
    }
    for (const { coefficient, bias, weights } of units) {
      const a = bias + dot(weights, point);
      value += coefficient * (Math.max(a, 0) + Math.log(1 + Math.exp(-Math.abs(a))));
    }
    return Math.min(value, roof);
  });
}

/** Its mass, mean and covariance are those of the frame, to which the run holds it more closely than a rule can tell. */
export function ridgeDistribution(density: LogDensity): Distribution {
  const frame = frameOf(density);
  const d = frame.rows - 1;
  const mean = Float64Array.from(frame.getColumn(d).slice(0, d));
  const outline = { mass: density.mass, mean, root: toEntries(frame.subMatrix(0, d - 1, 0, d - 1)) };
  const covariance = covarianceOf(outline);
  const coordinate = (z: Points, axis: number): Float64Array =>
    combine(new Float64Array(z[0].length).fill(mean[axis]), frame.getRow(axis).slice(0, d), z);

  function weigh({ z, logWeights }: FrameRule): { z: Points; logs: Float64Array; masses: Float64Array } {
    const logs = logValues(density, z);
    return { z, logs, masses: logs.map((log, s) => Math.exp(log + logWeights[s])) };
  }
  let known: ReturnType<typeof weigh> | undefined;
  const weighed = (): ReturnType<typeof weigh> => (known ??= weigh(ruleFor(density)));
  let bound: number | undefined;

  return {
    moments: () => ({ mass: density.mass, mean, covariance }),
    entropy(): number {
      // ½|z|² has the mean d/2, and takes most of the scatter out of log u.
      const { z, logs, masses } = weighed();
      const rest = combine(logs, [0.5], [squaredLengths(z)]);
      return Math.log(density.mass) + d / 2 - dot(rest, masses) / total(masses);
    },
    marginal(axis: number, positions: Float64Array): Float64Array {
      const { z, masses } = weighed();
      const reach = Math.min(density.radius + 1, MARGINAL.reach);
      const width = reach * Math.sqrt(covariance[axis * (d + 1)]);
      const x = coordinate(z, axis).map((value) => clamp(value, mean[axis] - width, mean[axis] + width));
      const scale = density.mass / total(masses);
      const curve = histogram(x, masses, Math.ceil((2 * reach) / MARGINAL.spacing));
      return curveValues(curve, positions).map((value) => Math.max(0, scale * value));
    },
    draw(count: number, random: Random): Float64Array[] {
      bound ??= (boundOf(weighed().masses) * RULE_SIZE) / BATCH;
      const draws = Array.from(mean, () => new Float64Array(count));
      for (let kept = 0; kept < count; ) {
        const normals = Array.from(mean, () => random.normals(BATCH));
        const { z, masses } = weigh(stretch(density, normals, () => STRETCHED * random.uniform()));
        for (let s = 0; s < BATCH && kept < count; s++) {
          if (masses[s] < bound * random.uniform()) continue;
          for (let i = 0; i < d; i++) draws[i][kept] = z[i][s];
          kept++;
        }
      }
      return draws.map((_, axis) => coordinate(draws, axis));
    },
  };
}

/** The bound for rejection sampling. However uneven the weights, one proposal in a thousand is accepted. */
function boundOf(masses: Float64Array): number {
  const [sorted, mass] = [masses.toSorted().reverse(), total(masses)];
  let k = 0;
  for (let above = 0; above - k * sorted[k] < NEGLECTED * mass && k < sorted.length - 1; k++) above += sorted[k];
  return Math.min(sorted[Math.max(0, k - 1)], (1000 * mass) / masses.length);
}
