/** What the figures of solutions have in common: which runs, references, fields and times they show. */
import { clockOf } from "../../problem/clock.ts";
import { type HeatMap, REFERENCE } from "../chart.ts";
import { fieldNames, hasFocus, type Selection, savedTimesOf } from "../data/frames.ts";
import { byProblem, furthest, type Run } from "../data/run.ts";
import { numeral } from "../notation.ts";
import { differenceMap, fieldMap } from "../panels/fields.ts";
import { spread } from "../spread.ts";
import { dimensionOf, type Plate, type Topic } from "./plate.ts";

const SNAPSHOTS = 4;
export const MOST_MAPPED_RUNS = 8;

/** A run or a reference, as a maker of maps. */
type Source = (selection: Selection, t?: number) => HeatMap;

export const atTime = (t: number): string => `t = ${numeral(t)}`;

export const titled = (title: string, t?: number): string => (t === undefined ? title : `${title}, ${atTime(t)}`);

function hasReference(run: Run): boolean {
  const table = run.table(dimensionOf(run) > 1 && !hasFocus(run) ? "marginals" : "solution");
  return [...table.keys()].some((name) => name.startsWith("reference"));
}

/** Each equation's reference, followed by its runs. */
export function sourcesOf(runs: readonly Run[]): Source[] {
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
export function sourcesWithDifference(runs: readonly Run[]): Source[] {
  const difference: Source = (selection, t) => differenceMap(titled("Difference", t), runs[0], selection, t);
  return runs.length === 1 && hasReference(runs[0]) ? [...sourcesOf(runs), difference] : sourcesOf(runs);
}

export const mappedNotes = (runs: readonly Run[]): string[] =>
  runs.length > MOST_MAPPED_RUNS ? [`The first ${MOST_MAPPED_RUNS} of the ${runs.length} runs are shown.`] : [];

/** Spread over the longest run, and where possible such that every run which got that far has saved them. */
export function snapshotTimes(runs: readonly Run[]): number[] {
  const savedBy = runs.map((run) => {
    const [times, clock] = [savedTimesOf(run), (t: number): number => clockOf(run.loaded.problem.time, t)];
    const saved = new Set(times);
    return (t: number): boolean => saved.has(t) || clock(t) > clock(times.at(-1) ?? 0);
  });
  const all = savedTimesOf(furthest(runs));
  const common = all.filter((t) => savedBy.every((suits) => suits(t)));
  return spread(common.length >= SNAPSHOTS ? common : all, SNAPSHOTS);
}

/** One plate for each field of the runs that `applies` to. The field's name is added where there are several. */
export function forEachField(
  applies: (run: Run) => boolean,
  make: (runs: Run[], field: string) => Plate,
  namesOf: (run: Run) => string[] = fieldNames,
): Topic {
  return (all) => {
    const runs = all.filter(applies);
    const fields = [...new Set(runs.flatMap(namesOf))];
    return fields.map((field) => {
      const having = runs.filter((run) => namesOf(run).includes(field));
      const plate = make(having, field);
      return fields.length > 1
        ? { ...plate, name: `${plate.name}-${field}`, title: `${plate.title} of ${field}` }
        : plate;
    });
  };
}
