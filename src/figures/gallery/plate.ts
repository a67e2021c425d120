import type { Figure } from "../chart.ts";
import type { Run } from "../data/run.ts";
import { spread } from "../spread.ts";

/** A figure before it is headed with the names of its runs. */
export type Plate = Omit<Figure, "notes"> & { readonly notes?: readonly string[] };

/** Gives the plates of one topic for whichever of the runs have something to show there. */
export type Topic = (runs: readonly Run[]) => Plate[];

export const dimensionOf = (run: Run): number => run.loaded.problem.dimension;

/** All axes up to this dimension; beyond it, eight. */
const MOST_AXES = 10;

export function axesToShow(runs: readonly Run[]): { axes: number[]; notes: string[] } {
  const all = Array.from({ length: Math.max(...runs.map(dimensionOf)) }, (_, k) => k + 1);
  const axes = all.length > MOST_AXES ? spread(all, 8) : all;
  return { axes, notes: axes.length < all.length ? [`${axes.length} of the ${all.length} axes are shown.`] : [] };
}

/** As few rows as `most` columns allow, and then as even as can be. */
export const evenColumns = (count: number, most: number): number => Math.ceil(count / Math.ceil(count / most));
