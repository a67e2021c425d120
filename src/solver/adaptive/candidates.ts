/** Units to try. They start with no coefficient, which leaves U as it is; pruning keeps those that earn one. */
import { sizeOf } from "../../graph/node.ts";
import { deviationOf, logVolumeOf, widened } from "../../maths/gaussian-density.ts";
import { type Gaussian, isDiagonal, type Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { halfOf, squaredDistanceOf, stretched } from "../../maths/reshape.ts";
import { clamp, largestMagnitude } from "../../maths/vector.ts";
import { sidesOf } from "../../problem/domain/box.ts";
import type { Domain } from "../../problem/domain/domain.ts";
import { deviations, nearestImage } from "../network/bumps.ts";
import { coefficientBlocks } from "../network/layout.ts";
import type { Sized } from "../network/network.ts";
import { rearranged } from "../network/resize.ts";
import { Support } from "../network/support.ts";
import { isWidespread } from "./lattice.ts";
import type { Controls } from "./scheme.ts";
import { type Hotspots, ON_TRIAL } from "./state.ts";

export interface Enlarged extends Sized {
  /** For each unit, its place in the smaller network, or −1. */
  readonly origins: readonly number[];
  /** For each new unit, how it came about. */
  readonly trials: readonly number[];
}

/** Narrower than this share of the region, a unit's derivatives would drown the others' in rounding. */
const NARROWEST = 1e-6;
/** The spread of the logarithm of a new unit's widths, about its parent's. Like units approximate best together. */
const VARIETY = 0.1;
/**
 * A unit's width times the residual's wavenumber lies between these. The first is that of a residual that is one such
 * unit. At the second, the unit's spectrum has fallen to 1%, which still lets several make up a train of waves.
 */
const SPANS = { lump: Math.SQRT1_2, wave: 3 };

/** One candidate for each hotspot. Units that have no place are drawn as for a fit's start. */
export function enlarge(controls: Controls, from: Sized, hotspots: Hotspots, random: Random): Enlarged {
  const { scheme, problem, tolerance } = controls;
  const network = scheme.networkOf(from.units);
  const count = hotspots.points[0].length;
  const bumps = network.bumps?.(from.theta) ?? [];
  const region =
    problem.domain.bounds ?? (network.bumps ? new Support(bumps, problem.domain).bounds(3) : spanOf(hotspots));
  const found = bumps.length > 0 ? candidatesAt(hotspots, bumps, problem.domain, sidesOf(region), random) : [];
  const larger = scheme.networkOf(from.units + count);
  const fresh = larger.guess({ units: [...bumps, ...found.map(({ unit }) => unit)], region }, random);
  // A coefficient that is squared cannot leave zero, so it starts with a weight that the tolerance does not notice.
  const seed = network.squared
    ? 0.1 * Math.sqrt(tolerance / count) * largestMagnitude(from.theta.subarray(0, from.units))
    : 0;
  for (const { offset, axes } of coefficientBlocks(larger.blocks)) fresh.fill(seed, offset, offset + sizeOf(axes));
  const origins = Array.from({ length: from.units + count }, (_, k) => (k < from.units ? k : -1));
  return {
    units: origins.length,
    theta: rearranged({ network, vector: from.theta }, larger, origins, fresh),
    origins,
    trials: Array.from({ length: count }, (_, k) => found[k]?.trial ?? ON_TRIAL.birth),
  };
}

const spanOf = ({ points }: Hotspots): { lower: number[]; upper: number[] } => ({
  lower: points.map((x) => Math.min(...x) - 1),
  upper: points.map((x) => Math.max(...x) + 1),
});

/**
 * These take turns: a unit on the hotspot in about the shape of one there; the half of that one on the hotspot's side;
 * one as narrow as the residual, if that is much narrower; and a wider copy of any unit, into which several may merge.
 */
const KINDS = ["alike", "half", "narrow", "alike", "wider", "alike"] as const;

function candidatesAt(
  hotspots: Hotspots,
  bumps: Mixture,
  domain: Domain,
  sides: readonly number[],
  random: Random,
): { unit: Gaussian; trial: number }[] {
  const { points, wavenumbers, persists } = hotspots;
  // The narrowest units need many samples, and seed short waves that last unless the equation damps them.
  // In one dimension they save little, and at a rough start they get so narrow that the stages fail to converge.
  const isLumpy = points.length > 1 && wavenumbers !== undefined && !persists && !isWidespread(hotspots);
  const logVolumes = bumps.map(logVolumeOf);
  return points[0].map((_, s) => {
    const spot = Float64Array.from(points, (x) => x[s]);
    const kind = isLumpy && s % KINDS.length === 0 ? "narrow" : KINDS[s % KINDS.length];
    const parent =
      kind === "wider"
        ? bumps[Math.floor(random.uniform() * bumps.length)]
        : parentAt(spot, bumps, logVolumes, domain, random);
    const alike: Gaussian = { ...varied(parent, random), mean: spot };
    const unit = {
      alike: () => alike,
      half: () => halfOf(parent, spot),
      narrow: () => {
        const span = isLumpy ? SPANS.lump * (SPANS.wave / SPANS.lump) ** random.uniform() : SPANS.wave;
        return (wavenumbers ?? []).reduce<Gaussian>((own, along, i) => narrowedTo(own, i, span / along[s]), alike);
      },
      wider: () => widened(varied(parent, random), Math.SQRT2),
    }[kind]();
    const shares = deviations(unit).map((width, i) => width / sides[i]);
    const fits = Math.min(...shares) > NARROWEST && (!domain.bounds || Math.max(...shares) < 1);
    return { unit: fits ? unit : { ...parent, mean: spot }, trial: kind === "half" ? ON_TRIAL.split : ON_TRIAL.birth };
  });
}

/** A unit drawn by its density at a point, so the narrowest there are the likeliest. It is moved to the point's period. */
function parentAt(
  spot: Float64Array,
  bumps: Mixture,
  logVolumes: number[],
  { periods }: Domain,
  random: Random,
): Gaussian {
  const offset = new Float64Array(spot.length);
  let [best, score] = [bumps[0], Number.NEGATIVE_INFINITY];
  bumps.forEach((bump, k) => {
    for (let i = 0; i < spot.length; i++) offset[i] = nearestImage(bump.mean[i] - spot[i], periods[i]);
    // Gumbel's trick draws in proportion to a density from its logarithm.
    const own = -squaredDistanceOf(bump, offset) / 2 - logVolumes[k] - Math.log(-Math.log(random.uniform()));
    if (own > score) [best, score] = [{ ...bump, mean: spot.map((x, i) => x + offset[i]) }, own];
  });
  return best;
}

const axisOf = ({ mean }: Gaussian, axis: number): Float64Array => mean.map((_, i) => Number(i === axis));

function varied(unit: Gaussian, random: Random): Gaussian {
  return unit.mean.reduce((own, _, i) => {
    const direction = isDiagonal(unit) ? axisOf(unit, i) : random.normals(unit.mean.length);
    return stretched(own, direction, Math.exp(VARIETY * random.normal()));
  }, unit);
}

const narrowedTo = (unit: Gaussian, axis: number, width: number): Gaussian =>
  stretched(unit, axisOf(unit, axis), clamp(width / deviationOf(unit, axis), NARROWEST, 1));
