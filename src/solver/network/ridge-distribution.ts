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
import { project, unitVector } from "./ridge-directions.ts";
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
  const z = normals.map((values) => values.slice());
  for (let s = 0; s < count && directions.length > 0; s++) {
    const place = share(s);
    if (!(place < 1)) continue;
    const along = directions[Math.floor(place * directions.length)];
    let extra = 0;
    for (let i = 0; i < d; i++) extra += (factor - 1) * along[i] * z[i][s];
    for (let i = 0; i < d; i++) z[i][s] += extra * along[i];
  }
  const [ratios, y] = [new Float64Array(count), new Float64Array(count)];
  ratios.fill(directions.length > 0 ? 1 - 1 / STRETCHED : 1);
  for (const direction of directions) addStretched(ratios, project(y, z, direction, 0), each, widening);
  const logWeights = squaredLengths(z);
  for (let s = 0; s < count; s++) logWeights[s] = logCell + 0.5 * logWeights[s] - Math.log(ratios[s]);
  return { z, logWeights };
}

function addStretched(ratios: Float64Array, y: Float64Array, share: number, widening: number): void {
  for (let s = 0; s < y.length; s++) ratios[s] += share * Math.exp(widening * y[s] * y[s]);
}

export const logDeterminant = ({ whitening }: Pick<LogDensity, "whitening">): number =>
  Math.log(Math.abs(determinant(whitening)));

/** log u at points of the frame: the network's graph, for callers that have no backend. */
function logValues(density: LogDensity, z: Points): Float64Array {
  const [{ quadratic }, d, count] = [density, z.length, z[0].length];
  const [logs, slope] = [new Float64Array(count).fill(quadratic[0]), new Float64Array(count)];
  for (let i = 0, k = d + 1; i < d; k += ++i) {
    const row = quadratic.slice(k, k + i + 1);
    row[i] /= 2;
    project(slope, z.slice(0, i + 1), row, quadratic[1 + i]);
    for (let s = 0, x = z[i]; s < count; s++) logs[s] += slope[s] * x[s];
  }
  const roof = roofValues(density, z, ({ coefficient }, a) => addSoftplus(logs, coefficient, a));
  for (let s = 0; s < count; s++) logs[s] = Math.min(logs[s], roof[s]);
  return logs;
}

function addSoftplus(logs: Float64Array, coefficient: number, a: Float64Array): void {
  for (let s = 0; s < a.length; s++) {
    const size = Math.abs(a[s]);
    logs[s] += coefficient * (0.5 * (a[s] + size) + Math.log(1 + Math.exp(-size)));
  }
}

/** Its mass, mean and covariance are those of the frame, to which the run holds it more closely than a rule can tell. */
export function ridgeDistribution(density: LogDensity): Distribution {
  const frame = frameOf(density);
  const d = frame.rows - 1;
  const mean = Float64Array.from(frame.getColumn(d).slice(0, d));
  const outline = { mass: density.mass, mean, root: toEntries(frame.subMatrix(0, d - 1, 0, d - 1)) };
  const covariance = covarianceOf(outline);
  const coordinate = (z: Points, axis: number): Float64Array =>
    project(new Float64Array(z[0].length), z, frame.getRow(axis), mean[axis]);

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
      const [x, lowest, highest] = [coordinate(z, axis), mean[axis] - width, mean[axis] + width];
      for (let s = 0; s < x.length; s++) x[s] = clamp(x[s], lowest, highest);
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
