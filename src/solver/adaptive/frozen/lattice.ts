/**
 * Evenly spaced units of one width. Where a solution is about as rough everywhere, they converge as a Fourier series
 * does, and stay well conditioned at accuracies where scattered units do not (Maz'ya and Schmidt 2007).
 */
import type { Mixture } from "../../../maths/mixture.ts";
import { average } from "../../../maths/vector.ts";
import { type Bounds, sidesOf } from "../../../problem/domain/box.ts";
import type { Domain } from "../../../problem/domain/domain.ts";
import type { Support } from "../../network/support.ts";

/** The width over the spacing, α. Aliasing falls as exp(−2π²α²), and M's condition number is exp(dπ²α²)/2. */
const OVERLAP = [1.4, 1.15, 1];
/** Units go on for this many spacings past a wall. */
const OUTSIDE = 3;

export function latticeOf({ bounds, periods }: Domain, counts: readonly number[]): Mixture {
  const { lower } = bounds as Bounds;
  const d = counts.length;
  const margins = counts.map((count, i) => (periods[i] ? 0 : Math.min(OUTSIDE, count / 6)));
  const spacings = sidesOf(bounds as Bounds).map((side, i) => side / (counts[i] - 2 * margins[i]));
  const root = Float64Array.from(spacings, (spacing) => OVERLAP[d - 1] * spacing);
  return Array.from({ length: counts.reduce((a, b) => a * b) }, (_, k) => {
    let rest = k;
    const mean = root.map((_, i) => {
      const place = rest % counts[i];
      rest = (rest - place) / counts[i];
      return lower[i] + (place + 0.5 - margins[i]) * spacings[i];
    });
    return { mass: 1, mean, root };
  });
}

/** Its proportions lie between those of the present units and those of their residual. */
export function latticeLike(support: Support, domain: Domain, count: number, wavenumbers: readonly number[]): Mixture {
  const d = support.dimension;
  const densities = sidesOf(domain.bounds as Bounds).map((side, i) => {
    const width = Math.exp(average(support.widths.filter((_, at) => at % d === i).map(Math.log)));
    return side * width ** -0.7 * wavenumbers[i] ** 0.3;
  });
  const factor = (count / densities.reduce((a, b) => a * b)) ** (1 / d);
  return latticeOf(
    domain,
    densities.map((density) => Math.max(3, Math.round(factor * density))),
  );
}
