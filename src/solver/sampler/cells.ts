/**
 * Adaptive cubature in up to three dimensions: the region is cut into cells until a tensor Gauss-Legendre rule resolves
 * the units in each. Random samples would leak a share √(unknowns/samples) of the residual into long waves, which
 * nothing damps; these do not. The cuts are random, so every step has fresh points.
 */
import type { Points } from "../../graph/interpret.ts";
import type { Interval } from "../../graph/interval.ts";
import { gaussLegendre, type Rule } from "../../maths/gauss-legendre.ts";
import type { Random } from "../../maths/random.ts";
import { type Bounds, sidesOf } from "../../problem/domain/box.ts";
import type { Features } from "../../problem/roughness/features.ts";
import { boxOf, EVERYWHERE } from "../../problem/stated.ts";
import { type Support, within } from "../network/support.ts";

export const LARGEST_CUBATURE_DIMENSION = 3;

export interface Cell extends Bounds {
  /** Its points start at `first`, and run fastest along the first axis. */
  readonly first: number;
  readonly counts: readonly number[];
  /** The units that reach it. */
  readonly units: readonly number[];
}

export interface Cubature {
  readonly points: Points;
  readonly weights: Float64Array;
  readonly cells: readonly Cell[];
}

export interface Resolution {
  /** A factor on the number of points along each axis. */
  readonly refinement: number;
  /** In standard deviations: beyond it, a unit counts as zero. */
  readonly reach: number;
  /** Whether to look closely everywhere, for what no unit has found yet. */
  readonly search?: boolean;
  /** The fewest points in all. */
  readonly samples?: number;
  /** Along each axis: where the data jump, or are narrow. */
  readonly features?: readonly Features[];
  /** The times at which the rule is used, if they are known. */
  readonly span?: Interval;
}

/** By dimension: the most points along a cell's side, and the fewest along the region's. */
const MOST_POINTS = [32, 18, 9];
const FEWEST_POINTS = [48, 20, 9];
const SEARCH_POINTS = [500, 64, 18];
/** A product of two units has wavenumbers up to about 5/width, and Gauss's rule needs π/2 points for each such wave. */
const POINTS_PER_WIDTH = 1.25;
/** Least squares need more equations than unknowns, also where wide units crowd. */
const POINTS_PER_UNIT = 3;
/** Farther out than this many standard deviations, a unit has too little energy to need resolving, unless the rule is refined. */
const CORE = 2;

/** Along each side of the region. */
export const fewestPoints = (d: number, { search, samples = 0 }: Pick<Resolution, "search" | "samples">): number =>
  Math.max((search ? SEARCH_POINTS : FEWEST_POINTS)[d - 1], samples ** (1 / d));

export function cubatureFor(region: Bounds, support: Support, resolution: Resolution, random: Random): Cubature {
  const d = support.dimension;
  const cells: Cell[] = [];
  let size = 0;
  const spacings = sidesOf(region).map((side) => side / fewestPoints(d, resolution));

  function cover(box: Bounds, near: readonly number[]): void {
    const { units, counts } = demandOf(box, near, support, spacings, resolution);
    const { axis, cut } = switchWithin(box, resolution.features) ?? randomCut(box, counts, random);
    if (cut > box.lower[axis] && cut < box.upper[axis]) {
      cover({ lower: box.lower, upper: box.upper.with(axis, cut) }, units);
      cover({ lower: box.lower.with(axis, cut), upper: box.upper }, units);
      return;
    }
    const capped = counts.map((count) => Math.min(count, MOST_POINTS[d - 1]));
    cells.push({ lower: box.lower, upper: box.upper, first: size, counts: capped, units });
    size += productOf(capped);
  }

  cover(region, [...Array(support.count).keys()]);
  return { cells, ...pointsOf(cells, size, d) };
}

interface Cut {
  readonly axis: number;
  readonly cut: number;
}

/** A Gauss rule loses its order across a jump or a kink, so cells end there. */
function switchWithin({ lower, upper }: Bounds, features: readonly Features[] = []): Cut | undefined {
  for (const [axis, { switches }] of features.entries()) {
    const inner = switches.filter(([before, after]) => before > lower[axis] && after < upper[axis]);
    if (inner.length > 0) return { axis, cut: inner[inner.length >> 1][0] };
  }
  return undefined;
}

/** Across the side with the most points, if those are too many; else at no place. */
function randomCut({ lower, upper }: Bounds, counts: readonly number[], random: Random): Cut {
  const most = Math.max(...counts);
  const axis = counts.indexOf(most);
  const cut = lower[axis] + (0.4 + 0.2 * random.uniform()) * (upper[axis] - lower[axis]);
  return { axis, cut: most > MOST_POINTS[counts.length - 1] ? cut : Number.NaN };
}

export const productOf = (counts: readonly number[]): number => counts.reduce((a, b) => a * b);

/** The units that reach a box, and the points that they need along each of its sides. */
function demandOf(
  box: Bounds,
  near: readonly number[],
  support: Support,
  coarsest: readonly number[],
  { reach, refinement, features, span = EVERYWHERE }: Resolution,
): Pick<Cell, "units" | "counts"> {
  const d = support.dimension;
  // The data are about a cubic on each narrow stretch.
  const spacings = new Float64Array(coarsest).map((spacing, i) =>
    features?.[i].narrow.length ? Math.min(spacing, features[i].narrowestIn(boxOf(span, d, box)) / 3) : spacing,
  );
  const distances = support.squaredDistances(near, box);
  const units = within(near, distances, reach * reach);
  const centred = within(near, distances, 0).length;
  narrowTo(spacings, support.widths, within(near, distances, Math.min(reach * reach, CORE ** 2 * refinement ** 3)));
  const wanted = sidesOf(box).map((side, i) => side / spacings[i] + 1);
  const crowding = Math.max(1, (POINTS_PER_UNIT * centred) / productOf(wanted)) ** (1 / d);
  return { units, counts: wanted.map((count) => Math.ceil(refinement * crowding * count + 1)) };
}

function narrowTo(spacings: Float64Array, widths: Float64Array, units: readonly number[]): void {
  const d = spacings.length;
  for (let k = 0; k < units.length; k++) {
    for (let i = 0; i < d; i++) spacings[i] = Math.min(spacings[i], widths[units[k] * d + i] / POINTS_PER_WIDTH);
  }
}

function pointsOf(cells: readonly Cell[], size: number, d: number): Omit<Cubature, "cells"> {
  const points = Array.from({ length: d }, () => new Float64Array(size));
  const weights = new Float64Array(size).fill(1);
  for (const { lower, upper, first, counts } of cells) {
    const end = first + productOf(counts);
    for (let i = 0, stride = 1; i < d; stride *= counts[i++]) {
      const rule = gaussLegendre(counts[i]);
      placeAlong(points[i].subarray(first, end), weights.subarray(first, end), rule, stride, lower[i], upper[i]);
    }
  }
  return { points, weights };
}

/** One coordinate of a cell's points, which passes to the rule's next node after `stride` of them. */
function placeAlong(
  x: Float64Array,
  weights: Float64Array,
  rule: Rule,
  stride: number,
  from: number,
  to: number,
): void {
  for (let s = 0; s < x.length; s++) {
    const node = Math.floor(s / stride) % rule.nodes.length;
    x[s] = from + (to - from) * rule.nodes[node];
    weights[s] *= (to - from) * rule.weights[node];
  }
}
