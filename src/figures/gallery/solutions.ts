/** The solution in space: as maps beside the reference, and as curves at a few times. */
import { blank, type Chart, type HeatMap, hasData, REFERENCE } from "../chart.ts";
import { fieldNames, type Selection, savedTimesOf } from "../data/frames.ts";
import { byProblem, furthest, type Run } from "../data/run.ts";
import { coordinate, numeral } from "../notation.ts";
import { basis, componentCount, differenceMap, fieldMap, snapshot } from "../panels/fields.ts";
import { spread } from "../spread.ts";
import { axesToShow, dimensionOf, evenColumns, type Plate, type Topic } from "./plate.ts";

const SNAPSHOTS = 4;
const MOST_MAPPED_RUNS = 8;

/** A run or a reference, as a maker of maps. */
type Source = (selection: Selection, t?: number) => HeatMap;

const atTime = (t: number): string => `t = ${numeral(t)}`;

const titled = (title: string, t?: number): string => (t === undefined ? title : `${title}, ${atTime(t)}`);

function hasReference(run: Run): boolean {
  const table = run.table(dimensionOf(run) > 1 ? "marginals" : "solution");
  return [...table.keys()].some((name) => name.startsWith("reference"));
}

/** Each equation's reference, followed by its runs. */
function sourcesOf(runs: readonly Run[]): Source[] {
  const groups = byProblem(runs.slice(0, MOST_MAPPED_RUNS));
  return groups.flatMap((group) => {
    const references = group.some(hasReference) ? [furthest(group.filter(hasReference))] : [];
    const name = groups.length > 1 ? `${REFERENCE} of ${group[0].label}` : REFERENCE;
    const source =
      (title: string, run: Run, reference: boolean): Source =>
      (selection, t) =>
        fieldMap(titled(title, t), run, { ...selection, reference }, t);
    return [
      ...references.map((run) => source(name, run, true)),
      ...group.map((run) => source(runs.length > 1 ? run.label : "Solution", run, false)),
    ];
  });
}

/** A single run also gets a map of its error. */
function sourcesWithDifference(runs: readonly Run[]): Source[] {
  const difference: Source = (selection, t) => differenceMap(titled("Difference", t), runs[0], selection, t);
  return runs.length === 1 && hasReference(runs[0]) ? [...sourcesOf(runs), difference] : sourcesOf(runs);
}

const mappedNotes = (runs: readonly Run[]): string[] =>
  runs.length > MOST_MAPPED_RUNS ? [`The first ${MOST_MAPPED_RUNS} of the ${runs.length} runs are shown.`] : [];

/** Spread over the longest run, and where possible such that every run which got that far has saved them. */
function snapshotTimes(runs: readonly Run[]): number[] {
  const saved = runs.map(savedTimesOf).map((times) => ({ times: new Set(times), last: times.at(-1) ?? 0 }));
  const all = savedTimesOf(furthest(runs));
  const common = all.filter((t) => saved.every(({ times, last }) => times.has(t) || t > last));
  return spread(common.length >= SNAPSHOTS ? common : all, SNAPSHOTS);
}

/** One plate for each field of the runs that `applies` to. The field's name is added where there are several. */
function forEachField(applies: (d: number) => boolean, make: (runs: Run[], field: string) => Plate): Topic {
  return (all) => {
    const runs = all.filter((run) => applies(dimensionOf(run)));
    const fields = [...new Set(runs.flatMap(fieldNames))];
    return fields.map((field) => {
      const having = runs.filter((run) => fieldNames(run).includes(field));
      const plate = make(having, field);
      return fields.length > 1
        ? { ...plate, name: `${plate.name}-${field}`, title: `${plate.title} of ${field}` }
        : plate;
    });
  };
}

export const spaceTime = forEachField(
  (d) => d === 1,
  (runs, field) => {
    const panels = sourcesWithDifference(runs).map((source) => source({ field }));
    const caption = "The solution over time and space. Runs and references share one colour scale.";
    const columns = evenColumns(panels.length, 3);
    return { name: "solution", title: "Space and time", notes: mappedNotes(runs), caption, columns, panels };
  },
);

export const snapshots = forEachField(
  (d) => d === 1,
  (runs, field) => ({
    name: "snapshots",
    title: "Snapshots",
    caption: "The solution at a few of the saved times.",
    columns: 2,
    panels: snapshotTimes(runs).map((t) => snapshot(atTime(t), runs, { field }, t)),
  }),
);

export const planes = forEachField(
  (d) => d === 2,
  (runs, field) => {
    const times = snapshotTimes(runs);
    const rows = sourcesWithDifference(runs).map((source) => times.map((t) => source({ field }, t)));
    const panels = rows.filter((row) => row.some(hasData)).flat();
    const caption = "The solution at a few of the saved times. Runs and references share one colour scale.";
    return { name: "planes", title: "Snapshots", notes: mappedNotes(runs), caption, columns: times.length, panels };
  },
);

export const marginals = forEachField(
  (d) => d > 1,
  (runs, field) => {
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
  },
);

export const lastMarginals = forEachField(
  (d) => d > 1,
  (runs, field) => {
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
  },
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
