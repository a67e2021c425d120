/** The figures that suit some runs. */
import { type Figure, hasData } from "../chart.ts";
import { type Run, shortfallNotes } from "../data/run.ts";
import { corner } from "./corner.ts";
import { densities, errorHistories, integralHistories, parameterHistories, stepSizes } from "./diagnostics.ts";
import { slices, valueHistory } from "./focus.ts";
import { centres, unitHistories } from "./growth.ts";
import type { Topic } from "./plate.ts";
import { components, lastMarginals, marginals, planes, polarForms, snapshots, spaceTime } from "./solutions.ts";

const TOPICS: readonly Topic[] = [
  valueHistory,
  slices,
  spaceTime,
  snapshots,
  planes,
  ...polarForms,
  corner,
  marginals,
  lastMarginals,
  errorHistories,
  densities,
  integralHistories,
  unitHistories,
  centres,
  components,
  parameterHistories,
  stepSizes,
];

export function galleryOf(runs: readonly Run[]): Figure[] {
  const plates = TOPICS.flatMap((topic) => topic(runs)).filter(({ panels }) => panels.some(hasData));
  return plates.map((plate) => ({
    ...plate,
    ...(runs.length === 1 && { title: `${runs[0].label}: ${plate.title}`, subject: runs[0].label }),
    notes: [...shortfallNotes(runs), ...(plate.notes ?? [])],
  }));
}
