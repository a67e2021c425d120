/**
 * Adaptive cubature in up to three dimensions: the region is cut into cells until a tensor Gauss-Legendre rule resolves
 * the units in each. Random samples would leak a share √(unknowns/samples) of the residual into long waves, which
 * nothing damps; these do not. The cuts are random, so every step has fresh points.
 */
import type { Points } from "../../graph/interpret.ts";
import { gaussLegendre } from "../../maths/gauss-legendre.ts";
import type { Random } from "../../maths/random.ts";
import { type Bounds, sidesOf } from "../../problem/domain/box.ts";
import type { Features } from "../../problem/roughness/features.ts";
import type { Support } from "../network/support.ts";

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
    size += sizeOfCell(capped);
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
    const within = switches.filter(([before, after]) => before > lower[axis] && after < upper[axis]);
    if (within.length > 0) return { axis, cut: within[within.length >> 1][0] };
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

export const sizeOfCell = (counts: readonly number[]): number => counts.reduce((a, b) => a * b);

/** The units that reach a box, and the points that they need along each of its sides. */
function demandOf(
  box: Bounds,
  near: readonly number[],
  support: Support,
  coarsest: readonly number[],
  { reach, refinement, features }: Resolution,
): Pick<Cell, "units" | "counts"> {
  const d = support.dimension;
  // The data are about a cubic on each narrow stretch.
  const spacings = coarsest.map((spacing, i) =>
    (features?.[i].narrow ?? []).reduce(
      (least, [from, to]) => (to > box.lower[i] && from < box.upper[i] ? Math.min(least, (to - from) / 3) : least),
      spacing,
    ),
  );
  const units: number[] = [];
  let centred = 0;
  for (const unit of near) {
    const distance = support.squaredDistance(unit, box);
    if (distance > reach * reach) continue;
    units.push(unit);
    if (distance === 0) centred++;
    if (distance > CORE ** 2 * refinement ** 3) continue;
    for (let i = 0; i < d; i++) spacings[i] = Math.min(spacings[i], support.widths[unit * d + i] / POINTS_PER_WIDTH);
  }
  const wanted = sidesOf(box).map((side, i) => side / spacings[i] + 1);
  const crowding = Math.max(1, (POINTS_PER_UNIT * centred) / sizeOfCell(wanted)) ** (1 / d);
  return { units, counts: wanted.map((count) => Math.ceil(refinement * crowding * count + 1)) };
}

function pointsOf(cells: readonly Cell[], size: number, d: number): Omit<Cubature, "cells"> {
  const points = Array.from({ length: d }, () => new Float64Array(size));
  const weights = new Float64Array(size).fill(1);
  for (const { lower, upper, first, counts } of cells) {
    const total = sizeOfCell(counts);
    for (let i = 0, stride = 1; i < d; stride *= counts[i++]) {
      const [rule, side] = [gaussLegendre(counts[i]), upper[i] - lower[i]];
      for (let s = 0; s < total; s++) {
        const node = Math.floor(s / stride) % counts[i];
        points[i][first + s] = lower[i] + side * rule.nodes[node];
        weights[first + s] *= side * rule.weights[node];
      }
    }
  }
  return { points, weights };
}
