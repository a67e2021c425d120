/** focus.csv and slices.csv: a solution that does not decay, at and around the place where it is wanted. */
import { evenlySpaced } from "../../maths/curve.ts";
import type { Bounds } from "../../problem/domain/box.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import { centreOf } from "../focus.ts";
import type { Column, Observation, Table } from "../table.ts";
import { namesFor } from "./fields.ts";

/** An odd number, so that the focus is one of them. */
const SLICE_POINTS = 41;

/** The last row of focus.csv. Plain JSON. */
export interface AtFocus {
  readonly values: readonly number[];
  readonly reference?: readonly number[];
  readonly standardError?: number;
}

export async function valuesAtFocus(focus: Focus, { network, reference }: Observation): Promise<AtFocus> {
  const centre = centreOf(focus);
  const values = (await network.values(centre)).map(([value]) => value);
  const { atFocus, profile } = reference;
  if (atFocus) return { values, reference: [atFocus.value], standardError: atFocus.standardError };
  return profile ? { values, reference: (await profile.values(centre)).map(([value]) => value) } : { values };
}

export function focusTable(problem: Problem, focus: Focus, hasReference: boolean): Table {
  const references = hasReference ? namesFor(problem, "reference") : [];
  return {
    columns: [...namesFor(problem, "value"), ...references, ...(hasReference ? ["standard_error"] : [])],
    async values(observation: Observation): Promise<Column[]> {
      const { values, reference, standardError } = await valuesAtFocus(focus, observation);
      return [...values, ...references.map((_, k) => reference?.[k]), ...(hasReference ? [standardError] : [])];
    },
  };
}

/** At the end only, which is when the solution is held to the tolerance there. */
export function slicesTable(problem: Problem, { mean }: Focus, range: Bounds, hasReference: boolean): Table {
  const references = hasReference ? namesFor(problem, "reference") : [];
  const count = SLICE_POINTS * mean.length;
  const axes = Float64Array.from({ length: count }, (_, s) => 1 + Math.floor(s / SLICE_POINTS));
  const points = mean.map((centre, i) => {
    const x = new Float64Array(count).fill(centre);
    x.set(evenlySpaced(range.lower[i], range.upper[i], SLICE_POINTS), i * SLICE_POINTS);
    return x;
  });
  return {
    columns: ["axis", "x", ...namesFor(problem, "value"), ...references],
    async values({ network, reference, isLast }: Observation): Promise<Column[]> {
      if (!isLast) return [];
      const truth = await reference.profile?.values(points);
      const positions = axes.map((axis, s) => points[axis - 1][s]);
      return [axes, positions, ...(await network.values(points)), ...references.map((_, k) => truth?.[k])];
    },
  };
}
