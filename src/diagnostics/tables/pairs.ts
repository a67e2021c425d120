/** pair_marginals.csv and reference_samples.csv: what a corner plot of a density shows, at the last time. */
import { coordinateName } from "../../graph/build.ts";
import { evenlySpaced } from "../../maths/curve.ts";
import { mixtureDistribution } from "../../maths/distribution.ts";
import { concatenate } from "../../maths/sample-statistics.ts";
import type { Problem } from "../../problem/problem.ts";
import { productGrid } from "../../reference/integrals/grid-rule.ts";
import type { Column, Observation, Table } from "../table.ts";

const MOST_AXES = 5;
const POINTS = 40;
/** Standard deviations to each side of the mean. */
const REACH = 4;
const REFERENCE_SAMPLES = 500;

/** The first two, where people tend to put what matters, and others evenly spread up to the last. */
function chosenAxes(d: number): number[] {
  if (d <= MOST_AXES) return Array.from({ length: d }, (_, i) => i);
  return [0, ...Array.from(evenlySpaced(1, d - 1, MOST_AXES - 1), Math.round)];
}

export function pairsTable({ dimension: d, domain: { bounds } }: Problem): Table {
  const axes = chosenAxes(d);
  return {
    columns: ["axis_x", "axis_y", "x", "y", "value"],
    async values({ networkStatistics, isLast }: Observation): Promise<Column[]> {
      const moments = isLast && (await networkStatistics.moments());
      if (!moments) return [];
      const positions = (i: number): Float64Array => {
        const [centre, reach] = [moments.mean[i], REACH * Math.sqrt(moments.covariance[i * (d + 1)])];
        const lower = Math.max(centre - reach, bounds?.lower[i] ?? Number.NEGATIVE_INFINITY);
        return evenlySpaced(lower, Math.min(centre + reach, bounds?.upper[i] ?? Number.POSITIVE_INFINITY), POINTS);
      };
      const pairs: Float64Array[][] = [];
      for (const [k, i] of axes.entries()) {
        for (const j of axes.slice(k + 1)) {
          const grids = [positions(i), positions(j)] as const;
          const values = await networkStatistics.pairMarginal([i, j], grids);
          if (values) pairs.push([values.map(() => i + 1), values.map(() => j + 1), ...productGrid(grids), values]);
        }
      }
      return (pairs[0] ?? []).map((_, k) => concatenate(pairs.map((columns) => columns[k])));
    },
  };
}

export function referenceSamplesTable({ dimension }: Problem): Table {
  const axes = chosenAxes(dimension);
  return {
    columns: axes.map(coordinateName),
    async values({ reference: { samples, profile }, space, isLast }: Observation): Promise<Column[]> {
      if (!isLast) return [];
      const mixture = profile?.mixtures?.[0];
      const points =
        samples ?? (mixture && mixtureDistribution(mixture).draw(REFERENCE_SAMPLES, space.random("truth")));
      return points ? axes.map((i) => points[i]) : [];
    },
  };
}
