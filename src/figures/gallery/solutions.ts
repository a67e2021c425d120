/** The solution in space: as maps beside the reference, and as curves at a few times. */
import { blank, type Chart, hasData } from "../chart.ts";
import { hasFocus, savedTimesOf } from "../data/frames.ts";
import type { Run } from "../data/run.ts";
import { coordinate } from "../notation.ts";
import { basis, componentCount, snapshot } from "../panels/fields.ts";
import { axesToShow, dimensionOf, evenColumns, type Topic } from "./plate.ts";
import {
  atTime,
  forEachField,
  MOST_MAPPED_RUNS,
  mappedNotes,
  snapshotTimes,
  sourcesOf,
  sourcesWithDifference,
  titled,
} from "./sources.ts";

export const spaceTime = forEachField(
  (run) => dimensionOf(run) === 1,
  (runs, field) => {
    const panels = sourcesWithDifference(runs).map((source) => source({ field }));
    const caption = "The solution over time and space. Runs and references share one colour scale.";
    const columns = evenColumns(panels.length, 3);
    return { name: "solution", title: "Space and time", notes: mappedNotes(runs), caption, columns, panels };
  },
);

export const snapshots = forEachField(
  (run) => dimensionOf(run) === 1,
  (runs, field) => ({
    name: "snapshots",
    title: "Snapshots",
    caption: "The solution at a few of the saved times.",
    columns: 2,
    panels: snapshotTimes(runs).map((t) => snapshot(atTime(t), runs, { field }, t)),
  }),
);

export const planes = forEachField(
  (run) => dimensionOf(run) === 2,
  (runs, field) => {
    const times = snapshotTimes(runs);
    const rows = sourcesWithDifference(runs).map((source) => times.map((t) => source({ field }, t)));
    const panels = rows.filter((row) => row.some(hasData)).flat();
    const caption = "The solution at a few of the saved times. Runs and references share one colour scale.";
    return { name: "planes", title: "Snapshots", notes: mappedNotes(runs), caption, columns: times.length, panels };
  },
);

const hasMarginals = (run: Run): boolean => dimensionOf(run) > 1 && !hasFocus(run);

export const marginals = forEachField(hasMarginals, (runs, field) => {
  const { axes, notes } = axesToShow(runs);
  const columns = evenColumns(axes.length, 5);
  const sources = sourcesOf(runs);
  const panels: Chart[] = [];
  // Block by block, so that a run lies under its reference.
  for (let first = 0; first < axes.length; first += columns) {
    const block = Array.from({ length: columns }, (_, k) => axes[first + k]);
    panels.push(...sources.flatMap((source) => block.map((axis) => (axis ? source({ field, axis }) : blank()))));
  }
  const caption = "The solution integrated over all axes but one, on one colour scale.";
  return { name: "marginals", title: "Marginals", notes: [...notes, ...mappedNotes(runs)], caption, columns, panels };
});

export const lastMarginals = forEachField(hasMarginals, (runs, field) => {
  const { axes, notes } = axesToShow(runs);
  const t = snapshotTimes(runs).at(-1) ?? 0;
  return {
    name: "last-marginals",
    title: "Last marginals",
    notes,
    caption: "The solution integrated over all axes but one, at the last saved time.",
    columns: evenColumns(axes.length, 5),
    panels: axes.map((axis) => snapshot(titled(coordinate(axis), t), runs, { field, axis }, t)),
  };
});

const POLAR = [
  { part: "modulus", title: "Modulus", caption: "The modulus of a complex field." },
  { part: "phase", title: "Phase", caption: "The argument of a complex field, left out where it all but vanishes." },
] as const;

const complexNames = (run: Run): string[] => run.loaded.problem.fields.flatMap(({ complex }) => complex?.name ?? []);

export const polarForms: Topic[] = [1, 2].flatMap((d) =>
  POLAR.map(({ part, title, caption }) =>
    forEachField(
      (run) => dimensionOf(run) === d,
      (runs, field) => {
        const times = d === 1 ? [undefined] : snapshotTimes(runs);
        const sources = part === "phase" ? sourcesOf(runs) : sourcesWithDifference(runs);
        const panels = sources.flatMap((source) => times.map((t) => source({ field, part }, t)));
        const columns = d === 1 ? evenColumns(panels.length, 3) : times.length;
        return { name: part, title, notes: mappedNotes(runs), caption, columns, panels };
      },
      complexNames,
    ),
  ),
);

export const components: Topic = (runs) => {
  const panelsOf = (run: Run): Chart[] => {
    const [prefix, times] = [runs.length > 1 ? `${run.label}, ` : "", savedTimesOf(run)];
    const [first, last] = [times[0], times.at(-1)].map((t) => prefix + atTime(t ?? 0));
    return [basis(first, run, "first"), basis(last, run, "last")];
  };
  const having = runs.filter((run) => componentCount(run) > 0);
  const panels = having.slice(0, MOST_MAPPED_RUNS).flatMap(panelsOf);
  const caption = "The functions that the coefficients weigh, at the first and the last saved time.";
  return [{ name: "components", title: "Components", notes: mappedNotes(having), caption, columns: 2, panels }];
};
