/** A run's folder, as the figures see it. */
import { basename, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type LoadedConfig, loadConfig } from "../../config/load.ts";
import { CONFIG_FILE, tableFile } from "../../output/folder.ts";
import { readSummary, type Summary } from "../../output/summary.ts";
import { clockOf } from "../../problem/clock.ts";
import { numeral } from "../notation.ts";
import { column, readTable, type Table } from "./table.ts";

export interface Run {
  readonly folder: string;
  /** What legends call it. */
  readonly label: string;
  /** Its colour and dash, the same in every figure. */
  readonly style: number;
  readonly loaded: LoadedConfig;
  readonly summary?: Summary;
  table(name: string): Table;
}

export function readRun(folder: string, style = 0): Run {
  // This refuses a newer format before anything in it is misread.
  const summary = readSummary(folder);
  const loaded = loadConfig(join(folder, CONFIG_FILE));
  const tables = new Map<string, Table>();
  const table = (name: string): Table => {
    const found = tables.get(name) ?? readTable(join(folder, tableFile(name)));
    tables.set(name, found);
    return found;
  };
  const label = summary?.variant ? `${loaded.config.name} (${summary.variant})` : loaded.config.name;
  return { folder, label, style, loaded, summary, table };
}

/** Each is labelled by the shortest thing that tells all of them apart: its name, its folder's, or its path. */
export function readRuns(folders: readonly string[]): Run[] {
  const runs = folders.map((folder, index) => readRun(folder, index));
  const choices = [runs.map((run) => run.label), folders.map((folder) => basename(resolve(folder)))];
  const labels = choices.find((choice) => new Set(choice).size === runs.length) ?? folders;
  return runs.map((run, index) => ({ ...run, label: labels[index] }));
}

const lastSavedTime = (run: Run): number | undefined => column(run.table("errors"), "t").at(-1);

export function furthest(runs: readonly Run[]): Run {
  const reach = (run: Run): number => {
    const t = lastSavedTime(run);
    return t === undefined ? Number.NEGATIVE_INFINITY : clockOf(run.loaded.problem.time, t);
  };
  return runs.reduce((best, run) => (reach(run) > reach(best) ? run : best));
}

/** Runs of the same equation, which one reference serves. */
export function byProblem(runs: readonly Run[]): Run[][] {
  const problemOf = ({ loaded: { config } }: Run): unknown => {
    const { start, end, return: returns } = config.time;
    return [config.pde, start, returns ? end : undefined];
  };
  const groups: Run[][] = [];
  for (const run of runs) {
    const group = groups.find(([first]) => isDeepStrictEqual(problemOf(first), problemOf(run)));
    if (group) group.push(run);
    else groups.push([run]);
  }
  return groups;
}

/** Such as "failed at t = 1.5"; undefined for a run that is done. */
export function shortfall(run: Run): string | undefined {
  const { summary } = run;
  if (summary?.status === "done") return undefined;
  const saved = lastSavedTime(run);
  const state = !summary || summary.status === "running" ? "unfinished" : summary.status;
  if (saved === undefined) return `${state} before its first saved time`;
  const later = run.loaded.problem.time.backward ? Math.min : Math.max;
  return `${state} at t = ${numeral(later(saved, summary?.t ?? saved), 4)}`;
}

const MOST_NOTES = 4;

export function shortfallNotes(runs: readonly Run[]): string[] {
  const notes = runs.flatMap((run) => (shortfall(run) ? [`${run.label}: ${shortfall(run)}.`] : []));
  return notes.length > MOST_NOTES ? [`${notes.length} of the ${runs.length} runs did not reach their end.`] : notes;
}
