/** The figures that suit some runs. */
import { type Figure, hasData } from "../chart.ts";
import { type Run, shortfallNotes } from "../data/run.ts";
import { densities, errorHistories, parameterHistories, stepSizes } from "./diagnostics.ts";
import type { Topic } from "./plate.ts";
import { components, lastMarginals, marginals, planes, snapshots, spaceTime } from "./solutions.ts";

const TOPICS: readonly Topic[] = [
  spaceTime,
  snapshots,
  planes,
  marginals,
  lastMarginals,
  errorHistories,
  densities,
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
