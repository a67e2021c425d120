/** A network that grows and shrinks: its size over time, and its units' centres over the solution. */
import { clockOf } from "../../problem/clock.ts";
import type { HeatMap, Marks } from "../chart.ts";
import type { Run } from "../data/run.ts";
import { column } from "../data/table.ts";
import {
  centresOf,
  changesOf,
  changesSize,
  hasCentres,
  renewalsAmong,
  type Sighting,
  tracksOf,
} from "../data/units.ts";
import { fieldMap } from "../panels/fields.ts";
import { unitCounts } from "../panels/histories.ts";
import { dimensionOf, type Topic } from "./plate.ts";
import { snapshotTimes, titled } from "./sources.ts";

const MOST_RUNS = 4;
/** More would hide the map. */
const MOST_CENTRES = 2000;
const CHANGES = { birth: "Born", split: "Split off", merge: "Merged", prune: "Pruned" } as const;

export const unitHistories: Topic = (runs) => {
  const hasUnits = (run: Run): boolean => column(run.table("steps"), "units").some((units) => units > 0);
  if (!runs.some((run) => changesSize(run) && hasUnits(run))) return [];
  const caption = "The size of the network after each accepted step.";
  return [{ name: "units", title: "Units", caption, columns: 1, panels: [unitCounts("Size of the network", runs)] }];
};

function changeMarks(changes: readonly Sighting[], place: (sighting: Sighting) => readonly number[]): Marks[] {
  const renewals = renewalsAmong(changes);
  return Object.entries(CHANGES).flatMap(([kind, label]) => {
    const places = changes.filter(({ t, change }) => change === kind && !renewals.has(t)).map(place);
    const marks = { kind: kind as Marks["kind"], label, x: places.map(([x]) => x), y: places.map(([, y]) => y) };
    return places.length > 0 ? [marks] : [];
  });
}

function overTime(title: string, run: Run): HeatMap[] {
  const [map, changes] = [fieldMap(title, run, {}), changesOf(run)];
  const tracks = tracksOf(run).map(({ t, x }): Marks => ({ kind: "track", label: "Centre", x: t, y: x }));
  const times = [...renewalsAmong(changes)];
  const foot = Math.min(...map.strips.map(({ grid }) => grid[0]));
  const renewals: Marks = { kind: "renewal", label: "All units replaced", x: times, y: times.map(() => foot) };
  const marks = [...changeMarks(changes, ({ t, centre }) => [t, centre[0]]), ...(times.length > 0 ? [renewals] : [])];
  return [{ ...map, overlay: [...tracks, ...marks] }];
}

/** Of too many points in a plane, every few of their rows and columns, so that a lattice stays one. */
function legible(points: readonly (readonly number[])[]): (readonly number[])[] {
  const stride = Math.ceil(Math.sqrt(points.length / MOST_CENTRES));
  const kept = [0, 1].map((axis) => {
    const places = Float64Array.from(new Set(points.map((point) => point[axis]))).sort();
    return new Set(places.filter((_, rank) => rank % stride === 0));
  });
  return points.filter(([x, y]) => kept[0].has(x) && kept[1].has(y));
}

/** Each time shows the changes since the one before it. */
function overPlanes(title: string, run: Run, times: readonly number[]): HeatMap[] {
  const clock = (t: number): number => clockOf(run.loaded.problem.time, t);
  const [centres, changes] = [centresOf(run, times), changesOf(run)];
  return times.map((t, k) => {
    const all = centres.filter((unit) => unit.t === t && !Number.isNaN(unit.centre[0])).map(({ centre }) => centre);
    const present = legible(all);
    const share = present.length < all.length ? ` (${present.length} of ${all.length} centres)` : "";
    const recent = changes.filter(
      (change) => k > 0 && clock(change.t) > clock(times[k - 1]) && clock(change.t) <= clock(t),
    );
    const units: Marks = { kind: "centre", label: "Centre", x: present.map(([x]) => x), y: present.map(([, y]) => y) };
    return {
      ...fieldMap(titled(title, t) + share, run, {}, t),
      overlay: [units, ...changeMarks(recent, ({ centre }) => centre)],
    };
  });
}

export const centres: Topic = (all) => {
  const located = all.filter((run) => changesSize(run) && dimensionOf(run) <= 2 && hasCentres(run));
  const runs = located.filter((run) => dimensionOf(run) === dimensionOf(located[0])).slice(0, MOST_RUNS);
  if (runs.length === 0) return [];
  const titleOf = (run: Run): string => (all.length > 1 ? run.label : "Solution");
  const isLine = dimensionOf(runs[0]) === 1;
  const panels = runs.flatMap((run) =>
    isLine ? overTime(titleOf(run), run) : overPlanes(titleOf(run), run, snapshotTimes(runs)),
  );
  const caption = isLine
    ? "Lines follow the units' centres over the solution. Markers show where units came and went."
    : "The units' centres over the solution, and where units came and went since the time before.";
  const notes =
    runs.length < located.length ? [`The first ${runs.length} of the ${located.length} runs are shown.`] : [];
  return [
    { name: "centres", title: "Centres of the units", notes, caption, columns: Math.min(2, panels.length), panels },
  ];
};
