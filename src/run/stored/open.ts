/** The solution that a run's folder holds, as far as the run has got. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadConfig } from "../../config/load.ts";
import type { Instant, NetworkOf } from "../../diagnostics/network-graphs.ts";
import { placesIn } from "../../output/columns.ts";
import { CONFIG_FILE, tableFile } from "../../output/folder.ts";
import { Cells, wholeLines } from "../../output/lines.ts";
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
  /** At some of the saved times, in ascending order, and one at a time: a large network's rows are long. */
  instants(indices: ReadonlySet<number>): Generator<[index: number, instant: Instant]>;
}

const toNumber = (cell: string): number => (cell.trim() === "" ? Number.NaN : Number(cell));

/** Undefined for a damaged row. */
type RowReader = (line: string) => Omit<Instant, "t"> | undefined;

/** `stem` comes before a label in the name of a unit's first parameter. `mismatch` is thrown for a foreign header. */
function rowReader(
  header: readonly string[],
  networkOf: NetworkOf,
  stem: string | undefined,
  mismatch: () => Error,
): RowReader {
  const labelOf = (name: string): string => (stem && name.startsWith(stem) ? name.slice(stem.length) : "");
  const firsts = [...header.keys()].filter((place) => /^\d+$/.test(labelOf(header[place])));
  const [cells, namesAt] = [new Cells(header.length), namesOf(networkOf)];
  let known: { names: readonly string[]; places: number[] } | undefined;
  return (line) => {
    if (!cells.read(line)) return undefined;
    const present = stem === undefined ? undefined : firsts.filter((place) => !cells.isEmpty(place));
    const labels = present?.map((place) => Number(labelOf(header[place])));
    const names = namesAt(labels);
    if (known?.names !== names) known = { names, places: placesIn(header, names) };
    const { places } = known;
    if (places.includes(-1) || (!labels && names.length !== header.length - 1)) throw mismatch();
    const theta = new Float64Array(places.length).map((_, k) => toNumber(cells.text(places[k])));
    let filled = 0;
    for (let place = 1; place < header.length; place++) if (!cells.isEmpty(place)) filled++;
    return filled === names.length && theta.every(Number.isFinite) ? { theta, labels } : undefined;
  };
}

export function openRun(folder: string): StoredRun {
  requireFolder(folder);
  // This refuses a newer format before anything in it is misread.
  readSummary(folder);
  const configFile = join(folder, CONFIG_FILE);
  if (!existsSync(configFile)) throw new InputError(`there is no run at ${folder}: it has no ${CONFIG_FILE}`);
  const file = join(folder, tableFile("parameters"));
  const timeIn = (row: string): number => toNumber(row.slice(0, row.indexOf(",")));
  const times = existsSync(file) ? Array.from(wholeLines(file), timeIn).slice(1) : [];
  if (times.length === 0) throw new InputError(`${folder} has no saved times yet`);

  const loaded = loadConfig(configFile);
  const { problem } = loaded;
  const { method } = planOf(loaded);
  const networkOf = networksOf(problem, method.network);
  const damaged = (index: number): InputError => new InputError(`${file}:${index + 2}: this row is damaged`);
  const clocks = times.map((t) => clockOf(problem.time, t));
  const disorder = clocks.findIndex((t, index) => !(t > (clocks[index - 1] ?? Number.NEGATIVE_INFINITY)));
  if (disorder >= 0) throw damaged(disorder);

  const mismatch = (): Error =>
    new InputError(`${file}:1: the columns are not the parameters of the network in ${configFile}`);

  // A run that goes on may have widened the file since, so the header is read with the rows.
  function* instants(indices: ReadonlySet<number>): Generator<[number, Instant]> {
    let read: RowReader | undefined;
    let [index, left] = [-1, indices.size];
    for (const line of left > 0 ? wholeLines(file) : []) {
      read ??= rowReader(line.trim().split(","), networkOf, labelStem(problem, method.network), mismatch);
      if (indices.has(index)) {
        const found = timeIn(line) === times[index] ? read(line) : undefined;
        if (!found) throw damaged(index);
        yield [index, { t: clocks[index], ...found }];
        if (--left === 0) return;
      }
      index++;
    }
    if (left > 0) throw damaged(index);
  }
  return { problem, networkOf, window: windowOf(method), clocks, instants };
}
