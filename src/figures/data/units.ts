/** Where a run's units were, and when they came and went, from parameters.csv and changes.csv. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { tableFile } from "../../output/folder.ts";
import { wholeLines } from "../../output/lines.ts";
import { clockOf } from "../../problem/clock.ts";
import type { UnitChange } from "../../solver/state.ts";
import { parameterNames, parametersOf } from "./parameters.ts";
import type { Run } from "./run.ts";
import { column } from "./table.ts";

/** A unit at one time. Its centre is NaN while it does not exist. */
export interface Sighting {
  readonly t: number;
  readonly label: number;
  readonly centre: readonly number[];
  readonly change?: UnitChange["kind"];
}

/** Along a periodic axis, within the period that is drawn. */
function wrapped({ loaded }: Run, centre: readonly number[]): number[] {
  const { bounds, periods } = loaded.problem.domain;
  return centre.map((x, axis) => {
    const period = periods[axis];
    return bounds && period ? x - period * Math.floor((x - bounds.lower[axis]) / period) : x;
  });
}

export const changesSize = (run: Run): boolean => existsSync(join(run.folder, tableFile("changes")));

/** This table has words among its numbers. */
export function changesOf(run: Run): Sighting[] {
  const [, ...lines] = changesSize(run) ? wholeLines(join(run.folder, tableFile("changes"))) : [];
  return lines.map((line) => {
    const [t, change, label, ...centre] = line.split(",");
    const place = wrapped(run, centre.map(Number.parseFloat));
    return { t: Number(t), label: Number(label), centre: place, change: change as Sighting["change"] };
  });
}

/** The times at which a whole network made way for another, which shows in a label that goes and comes at once. */
export function renewalsAmong(changes: readonly Sighting[]): Set<number> {
  const gone = new Map<number, Set<number>>();
  for (const { t, label, change } of changes) {
    if (change === "merge" || change === "prune") gone.set(t, (gone.get(t) ?? new Set<number>()).add(label));
  }
  return new Set(
    changes.filter(({ t, label, change }) => change === "birth" && gone.get(t)?.has(label)).map(({ t }) => t),
  );
}

/** Every label at every saved time, or at these. */
export function centresOf(run: Run, times?: readonly number[]): Sighting[] {
  const table = parametersOf(run, {
    column: (name) => name.startsWith("centre"),
    time: times && ((t) => times.includes(t)),
  });
  const labels = [...table.keys()].flatMap((name) => /^centre1_(\d+)$/.exec(name)?.slice(1) ?? []);
  return labels.flatMap((label) => {
    const axes = run.loaded.problem.domain.periods.map((_, axis) => column(table, `centre${axis + 1}_${label}`));
    const centreAt = (row: number): number[] => axes.map((values) => values[row]);
    return Array.from(column(table, "t"), (t, row) => ({
      t,
      label: Number(label),
      centre: wrapped(run, centreAt(row)),
    }));
  });
}

export const hasCentres = (run: Run): boolean => parameterNames(run).some((name) => name.startsWith("centre1_"));

/** In one dimension: each label's way through time, broken where its unit goes and where it wraps round. */
export function tracksOf(run: Run): { t: number[]; x: number[] }[] {
  const { time, domain } = run.loaded.problem;
  const tracks = new Map<number, { t: number[]; x: number[] }>();
  const changes = changesOf(run);
  // A row at the very time of a change may show the label's old unit or its new one.
  const changed = new Set(changes.map(({ t, label }) => `${t} ${label}`));
  const rows = centresOf(run).filter(({ t, label }) => !changed.has(`${t} ${label}`));
  const sightings = [...changes, ...rows].sort((a, b) => clockOf(time, a.t) - clockOf(time, b.t));
  for (const { t, label, centre, change } of sightings) {
    const track = tracks.get(label) ?? { t: [], x: [] };
    const jumps = Math.abs(centre[0] - (track.x.at(-1) ?? centre[0])) > (domain.periods[0] ?? Number.NaN) / 2;
    const [begins, ends] = [
      jumps || change === "birth" || change === "split",
      change === "merge" || change === "prune",
    ];
    for (const x of [...(begins ? [Number.NaN] : []), centre[0], ...(ends ? [Number.NaN] : [])]) {
      track.t.push(t);
      track.x.push(x);
    }
    tracks.set(label, track);
  }
  return [...tracks.values()];
}
