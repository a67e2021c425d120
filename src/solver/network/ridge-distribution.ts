/** Integrals and draws of a log-ridge density, by importance sampling in its frame. */
import { determinant } from "ml-matrix";
import type { Points } from "../../graph/interpret.ts";
import { CubicTable } from "../../maths/cubic-table.ts";
import { curveValues, histogram } from "../../maths/curve.ts";
import { toEntries } from "../../maths/dense.ts";
import type { Distribution } from "../../maths/distribution.ts";
import { haltonNormals } from "../../maths/halton.ts";
import { covarianceOf } from "../../maths/mixture.ts";
import { type Random, randomStream } from "../../maths/random.ts";
import { total } from "../../maths/sample-statistics.ts";
import { clamp, combine, dot } from "../../maths/vector.ts";
import { frameOf, type LogDensity, type Ridge } from "./ridge-density.ts";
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

/** So many points at a time stay in the cache while all the units pass by. */
const BLOCK = 1024;
/** From here on, softplus is its asymptote to rounding. */
const FLAT = 37;

/** ∫ f dx ≈ Σ f(z) exp(logWeight). It also has the fence's roof at its points. */
export interface FrameRule {
  readonly z: Points;
  readonly logWeights: Float64Array;
  readonly roof: Float64Array;
}

/** Sees each unit's w·z + b at the points from `first` on, which a rule needs anyway. */
type Visitor = (unit: Ridge, a: Float64Array, first: number) => void;

/** eˣ, and what softplus has above its asymptotes. They are made on first use, and are many times as fast as `Math`. */
let [growth, rounding]: (CubicTable | undefined)[] = [];
let evenNormals: Points = [];

/** The same underlying points at every time, so that what is integrated changes smoothly. */
export function ruleFor(density: LogDensity, visit?: Visitor): FrameRule {
  const d = density.whitening.rows - 1;
  if (evenNormals.length !== d) evenNormals = haltonNormals(d, RULE_SIZE, randomStream(0, "rule"));
  const share = (s: number): number => (STRETCHED * s) / RULE_SIZE;
  return ruleOn(density, stretched(density, evenNormals, share), visit);
}

/** The weights that the rule would give to these points. */
export const logWeightsOfRule = (density: LogDensity, z: Points): Float64Array =>
  ruleOn(density, z).logWeights.map((log) => log + Math.log(z[0].length / RULE_SIZE));

const isActive = ({ coefficient }: Ridge): boolean => coefficient !== 0;

const stretchOf = ({ radius, whitening }: LogDensity): number =>
  Math.max(2, (radius - Math.sqrt(whitening.rows - 1)) / 1.5);

/** A defensive mixture (Hesterberg 1995). Point s is stretched if its `share` is below 1, which then picks the unit. */
function stretched(density: LogDensity, normals: Points, share: (s: number) => number): Points {
  const directions = density.units.filter(isActive).map(({ weights }) => unitVector(weights));
  const [z, excess] = [normals.map((values) => values.slice()), stretchOf(density) - 1];
  for (let s = 0; s < z[0].length && directions.length > 0; s++) {
    const place = share(s);
    if (!(place < 1)) continue;
    const along = directions[Math.floor(place * directions.length)];
    let extra = 0;
    for (let i = 0; i < z.length; i++) extra += excess * along[i] * z[i][s];
    for (let i = 0; i < z.length; i++) z[i][s] += extra * along[i];
  }
  return z;
}

/** For points from that mixture. */
function ruleOn(density: LogDensity, z: Points, visit?: Visitor): FrameRule {
  const [count, active, factor] = [z[0].length, density.units.filter(isActive).length, stretchOf(density)];
  const [each, widening] = [1 / (STRETCHED * active * factor), 0.5 * (1 - factor ** -2)];
  const [ratios, roof] = [new Float64Array(count).fill(active > 0 ? 1 - 1 / STRETCHED : 1), new Float64Array(count)];
  for (let first = 0; first < count; first += BLOCK) {
    const [own, ...block] = [ratios, ...z].map((values) => values.subarray(first, first + BLOCK));
    const heights = roofValues(density, block, (unit, a) => {
      if (isActive(unit)) addStretched(own, a, unit.bias, each, widening / dot(unit.weights, unit.weights));
      visit?.(unit, a, first);
    });
    roof.set(heights, first);
  }
  const logCell = 0.5 * z.length * Math.log(2 * Math.PI) - logDeterminant(density) - Math.log(count);
  const logWeights = squaredLengths(z);
  for (let s = 0; s < count; s++) logWeights[s] = logCell + 0.5 * logWeights[s] - Math.log(ratios[s]);
  return { z, logWeights, roof };
}

function addStretched(ratios: Float64Array, a: Float64Array, bias: number, share: number, widening: number): void {
  growth ??= new CubicTable(Math.exp, Math.exp, 40);
  const table = growth;
  for (let s = 0; s < a.length; s++) ratios[s] += share * table.at(widening * (a[s] - bias) * (a[s] - bias));
}

export const logDeterminant = ({ whitening }: Pick<LogDensity, "whitening">): number =>
  Math.log(Math.abs(determinant(whitening)));

type Weighed = Pick<FrameRule, "z"> & Readonly<Record<"logs" | "masses", Float64Array>>;

/** log u at a rule's `count` points, and their masses. It is the network's graph, for callers that have no backend. */
function weigh({ quadratic }: LogDensity, count: number, rule: (visit: Visitor) => FrameRule): Weighed {
  const [logs, masses] = [new Float64Array(count).fill(quadratic[0]), new Float64Array(count)];
  const { z, logWeights, roof } = rule(({ coefficient }, a, first) => addSoftplus(logs, first, coefficient, a));
  for (let i = 0, k = z.length + 1; i < z.length; k += ++i) {
    const row = quadratic.slice(k, k + i + 1);
    row[i] /= 2;
    const [slope, x] = [project(masses, z.slice(0, i + 1), row, quadratic[1 + i]), z[i]];
    for (let s = 0; s < count; s++) logs[s] += slope[s] * x[s];
  }
  for (let s = 0; s < count; s++) {
    logs[s] = Math.min(logs[s], roof[s]);
    masses[s] = Math.exp(logs[s] + logWeights[s]);
  }
  return { z, logs, masses };
}

function addSoftplus(logs: Float64Array, first: number, coefficient: number, a: Float64Array): void {
  rounding ??= new CubicTable(
    (x) => Math.log1p(Math.exp(-x)),
    (x) => -1 / (1 + Math.exp(x)),
    FLAT + 1,
  );
  const table = rounding;
  for (let s = 0; s < a.length; s++) {
    const size = Math.abs(a[s]);
    logs[first + s] += coefficient * (0.5 * (a[s] + size) + table.at(Math.min(size, FLAT)));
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

  let known: Weighed | undefined;
  const weighed = (): Weighed => (known ??= weigh(density, RULE_SIZE, (visit) => ruleFor(density, visit)));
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
        const z = stretched(density, normals, () => STRETCHED * random.uniform());
        const { masses } = weigh(density, BATCH, (visit) => ruleOn(density, z, visit));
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
