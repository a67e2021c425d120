/** Quadrature for a lattice of units: the product of one rule for each axis. */
import { gaussLegendre } from "../../maths/gauss-legendre.ts";
import type { Bounds } from "../../problem/domain/box.ts";
import type { Domain } from "../../problem/domain/domain.ts";
import { type Cubature, fewestPoints, productOf, type Resolution } from "./cells.ts";

export interface AxisRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** Orszag's three halves keep a quadratic term's waves from aliasing, and leave room to see the residual. */
const POINTS_PER_UNIT = 1.5;
/** Gauss's rule needs π/2 times the points of the trapezoidal one. The data are about a cubic between close breakpoints. */
const GAUSS = { excess: Math.PI / 2, fewest: 3, most: 32 };

/** For so many units along each axis. */
export function axisRules(
  { bounds, periods }: Domain,
  units: readonly number[],
  resolution: Omit<Resolution, "reach">,
): AxisRule[] {
  const { lower, upper } = bounds as Bounds;
  const fewest = fewestPoints(units.length, resolution);
  return units.map((own, i) => {
    const count = Math.ceil(resolution.refinement * Math.max(POINTS_PER_UNIT * own, fewest));
    const breakpoints = resolution.features?.[i].breakpoints ?? [];
    return periods[i] && breakpoints.length === 0
      ? trapezoidal(lower[i], upper[i], count)
      : gaussPanels([lower[i], ...breakpoints, upper[i]], (GAUSS.excess * count) / (upper[i] - lower[i]));
  });
}

const trapezoidal = (lower: number, upper: number, count: number): AxisRule => ({
  points: Float64Array.from({ length: count }, (_, k) => lower + ((k + 0.5) * (upper - lower)) / count),
  weights: new Float64Array(count).fill((upper - lower) / count),
});

function gaussPanels(ends: readonly number[], density: number): AxisRule {
  const [points, weights]: number[][] = [[], []];
  for (let k = 1; k < ends.length; k++) {
    const wanted = density * (ends[k] - ends[k - 1]);
    const panels = Math.ceil(wanted / GAUSS.most);
    const length = (ends[k] - ends[k - 1]) / panels;
    for (let panel = 0; panel < panels; panel++) {
      const rule = gaussLegendre(Math.max(GAUSS.fewest, Math.ceil(wanted / panels)));
      points.push(...rule.nodes.map((node) => ends[k - 1] + (panel + node) * length));
      weights.push(...rule.weights.map((weight) => weight * length));
    }
  }
  return { points: new Float64Array(points), weights: new Float64Array(weights) };
}

/** All of it is one cell, which lists no units. */
export function productRule(bounds: Bounds, rules: readonly AxisRule[]): Cubature {
  const counts = rules.map(({ points }) => points.length);
  const weights = new Float64Array(productOf(counts)).fill(1);
  const points = rules.map((rule, i) => {
    const stride = productOf([1, ...counts.slice(0, i)]);
    return weights.map((_, s) => {
      const node = Math.floor(s / stride) % counts[i];
      weights[s] *= rule.weights[node];
      return rule.points[node];
    });
  });
  return { points, weights, cells: [{ ...bounds, first: 0, counts, units: [] }] };
}
