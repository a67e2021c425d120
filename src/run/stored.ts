/** The solution that a run's folder holds, as far as the run has got. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadConfig } from "../config/load.ts";
import { readIfPresent } from "../output/files.ts";
import { CONFIG_FILE, tableFile } from "../output/folder.ts";
import { readSummary } from "../output/summary.ts";
import type { Problem } from "../problem/problem.ts";
import { createNetwork } from "../solver/network/create.ts";
import type { Network } from "../solver/network/network.ts";
import { InputError } from "../support/errors.ts";
import { requireFolder } from "./job.ts";
import { planOf } from "./plan.ts";

export interface StoredRun {
  readonly problem: Problem;
  readonly network: Network;
  /** The saved times, ascending. */
  readonly times: readonly number[];
  theta(index: number): Float64Array;
}

const toNumber = (cell: string): number => (cell.trim() === "" ? Number.NaN : Number(cell));

export function openRun(folder: string): StoredRun {
  requireFolder(folder);
  // This refuses a newer format before anything in it is misread.
  readSummary(folder);
  const configFile = join(folder, CONFIG_FILE);
  if (!existsSync(configFile)) throw new InputError(`there is no run at ${folder}: it has no ${CONFIG_FILE}`);
  const file = join(folder, tableFile("parameters"));
  // What follows the last line end is a row that is still being written.
  const [header, ...rows] = (readIfPresent(file) ?? "").split(/\r?\n/).slice(0, -1);
  if (rows.length === 0) throw new InputError(`${folder} has no saved times yet`);

  const loaded = loadConfig(configFile);
  const network = createNetwork(loaded.problem, planOf(loaded).method.network);
  if (header.trim() !== ["t", ...network.parameterNames].join(",")) {
    throw new InputError(`${file}:1: the columns are not the parameters of the network in ${configFile}`);
  }
  const damaged = (index: number): InputError => new InputError(`${file}:${index + 2}: this row is damaged`);
  const times = rows.map((row) => toNumber(row.slice(0, row.indexOf(","))));
  const disorder = times.findIndex((t, index) => !(t > (times[index - 1] ?? Number.NEGATIVE_INFINITY)));
  if (disorder >= 0) throw damaged(disorder);
  const theta = (index: number): Float64Array => {
    const values = Float64Array.from(rows[index].split(",").slice(1), toNumber);
    if (values.length !== network.parameterNames.length || !values.every(Number.isFinite)) throw damaged(index);
    return values;
  };
  return { problem: loaded.problem, network, times, theta };
}
