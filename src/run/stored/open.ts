/** The solution that a run's folder holds, as far as the run has got. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadConfig } from "../../config/load.ts";
import type { Instant, NetworkOf } from "../../diagnostics/network-graphs.ts";
import { CONFIG_FILE, tableFile } from "../../output/folder.ts";
import { wholeLines } from "../../output/lines.ts";
import { readSummary } from "../../output/summary.ts";
import { clockOf } from "../../problem/clock.ts";
import type { Bounds } from "../../problem/domain/box.ts";
import type { Problem } from "../../problem/problem.ts";
import { InputError } from "../../support/errors.ts";
import { requireFolder } from "../job.ts";
import { labelStem, namesOf, networksOf } from "../networks.ts";
import { planOf, windowOf } from "../plan.ts";

export interface StoredRun {
  readonly problem: Problem;
  readonly networkOf: NetworkOf;
  readonly window?: Bounds;
  /** The clock at the saved times, ascending. */
  readonly clocks: readonly number[];
  at(index: number): Instant;
}

const toNumber = (cell: string): number => (cell.trim() === "" ? Number.NaN : Number(cell));

/** The labels that the header has columns for, each with the place of its unit's first parameter. */
function labelledColumns(header: readonly string[], stem: string): [label: number, place: number][] {
  return header.flatMap((name, place) => {
    const label = name.slice(stem.length);
    return name.startsWith(stem) && /^\d+$/.test(label) ? [[Number(label), place]] : [];
  });
}

export function openRun(folder: string): StoredRun {
  requireFolder(folder);
  // This refuses a newer format before anything in it is misread.
  readSummary(folder);
  const configFile = join(folder, CONFIG_FILE);
  if (!existsSync(configFile)) throw new InputError(`there is no run at ${folder}: it has no ${CONFIG_FILE}`);
  const file = join(folder, tableFile("parameters"));
  const [heading, ...rows] = existsSync(file) ? wholeLines(file) : [];
  if (rows.length === 0) throw new InputError(`${folder} has no saved times yet`);

  const loaded = loadConfig(configFile);
  const { problem } = loaded;
  const { method } = planOf(loaded);
  const networkOf = networksOf(problem, method.network);
  const namesAt = namesOf(networkOf);
  const header = heading.trim().split(",");
  const places = new Map(header.map((name, place) => [name, place]));
  const stem = labelStem(problem, method.network);
  const units = stem === undefined ? undefined : labelledColumns(header, stem);
  const damaged = (index: number): InputError => new InputError(`${file}:${index + 2}: this row is damaged`);
  const clocks = rows.map((row) => clockOf(problem.time, toNumber(row.slice(0, row.indexOf(",")))));
  const disorder = clocks.findIndex((t, index) => !(t > (clocks[index - 1] ?? Number.NEGATIVE_INFINITY)));
  if (disorder >= 0) throw damaged(disorder);

  function at(index: number): Instant {
    const cells = rows[index].split(",");
    if (cells.length !== header.length) throw damaged(index);
    const labels = units?.flatMap(([label, place]) => (cells[place] === "" ? [] : [label]));
    const names = namesAt(labels);
    if (!names.every((name) => places.has(name)) || (!units && names.length !== header.length - 1)) {
      throw new InputError(`${file}:1: the columns are not the parameters of the network in ${configFile}`);
    }
    const theta = Float64Array.from(names, (name) => toNumber(cells[places.get(name) as number]));
    const filled = cells.filter((cell) => cell !== "").length - 1;
    if (filled !== names.length || !theta.every(Number.isFinite)) throw damaged(index);
    return { t: clocks[index], theta, labels };
  }
  return { problem, networkOf, window: windowOf(method), clocks, at };
}
