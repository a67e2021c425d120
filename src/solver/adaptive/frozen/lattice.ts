/**
 * Evenly spaced units of one width. Where a solution is about as rough everywhere, they converge as a Fourier series
 * does, and stay well conditioned at accuracies where scattered units do not (Maz'ya and Schmidt 2007).
 */
import type { Mixture } from "../../../maths/mixture.ts";
import type { Random } from "../../../maths/random.ts";
import { average } from "../../../maths/vector.ts";
import { type Bounds, sidesOf } from "../../../problem/domain/box.ts";
import type { Domain } from "../../../problem/domain/domain.ts";
import type { Support } from "../../network/support.ts";
import { productOf } from "../../sampler/cells.ts";
import type { LatticeSize } from "../scheme.ts";

/** The width over the spacing, α. Aliasing falls as exp(−2π²α²), and M's condition number is exp(dπ²α²)/2. */
const OVERLAP = [1.4, 1.15, 1];
/** The modes of a line on a grid cost the cube of its units: seconds, at this many. */
const LONGEST_LINE = 512;
/**
 * Of a line of units, those past each wall. Too few leave an error at the wall whose second derivative grows as the
 * lattice is refined: 4e-5 of a wave's own with three of 80, and 5e-7 with four.
 */
const outside = (count: number): number => Math.max(Math.min(3, count / 6), Math.min(4, count / 10));

/** It is shifted at random, since two solutions on one lattice would err alike, and their distance would not show it. */
export function latticeOf({ bounds, periods }: Domain, counts: readonly number[], random: Random): Mixture {
  const { lower } = bounds as Bounds;
  const d = counts.length;
  const margins = counts.map((count, i) => (periods[i] ? 0 : outside(count)));
  const spacings = sidesOf(bounds as Bounds).map((side, i) => side / (counts[i] - 2 * margins[i]));
  const shifts = margins.map((margin, i) => (random.uniform() - 0.5) * (periods[i] ? 1 : Math.min(0.5, margin)));
  const root = Float64Array.from(spacings, (spacing) => OVERLAP[d - 1] * spacing);
  return Array.from({ length: productOf(counts) }, (_, k) => {
    let rest = k;
    const mean = root.map((_, i) => {
      const place = rest % counts[i];
      rest = (rest - place) / counts[i];
      return lower[i] + (place + 0.5 + shifts[i] - margins[i]) * spacings[i];
    });
    return { mass: 1, mean, root };
  });
}

/** Its proportions lie between those of the present units and those of their residual. */
export function latticeLike(
  support: Support,
  domain: Domain,
  { count, most, resolving }: LatticeSize,
  wavenumbers: readonly number[],
  random: Random,
): Mixture {
  const d = support.dimension;
  const sides = sidesOf(domain.bounds as Bounds);
  const densities = sides.map((side, i) => {
    const width = Math.exp(average(support.widths.filter((_, at) => at % d === i).map(Math.log)));
    return side * width ** -0.7 * wavenumbers[i] ** 0.3;
  });
  const counts = scaledTo(densities, count).map((own, i) => {
    const within = (resolving[i] ?? 0) * sides[i];
    const wanted = Math.max(3, own, within + (domain.periods[i] ? 0 : 2 * outside(1.5 * within)));
    return Math.round(d > 1 ? Math.min(wanted, LONGEST_LINE) : wanted);
  });
  const fitting =
    productOf(counts) <= most ? counts : scaledTo(counts, most).map((own) => Math.max(1, Math.floor(own)));
  return latticeOf(domain, fitting, random);
}

const scaledTo = (counts: readonly number[], total: number): number[] =>
  counts.map((count) => count * (total / productOf(counts)) ** (1 / counts.length));
