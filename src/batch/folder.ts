/** A sweep's folder: a mark, a frozen config and a log for each member, and the members' runs. */
import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { configToYaml } from "../config/write.ts";
import { readCheckpoint } from "../output/checkpoint.ts";
import { writeCopies } from "../output/copies.ts";
import { FORMAT_VERSION, peekRecord, readRecord, replaceFile } from "../output/files.ts";
import { contentsOf, foreignRunFiles, removeRunFiles } from "../output/folder.ts";
import { lockFolder } from "../output/lock.ts";
import { isRunOf } from "../run/job.ts";
import { InputError } from "../support/errors.ts";
import { makeFolder } from "../support/make-folder.ts";
import { configFileOf, logFileOf, type Member } from "./members.ts";
import { SCRIPT_FILE, type SlurmJob } from "./slurm.ts";
import { TABLE_FILE } from "./table.ts";

const RECORD_FILE = "sweep.json";
const FORCE_HINT = "Choose another folder with --out, or start every member again with --force.";

interface SweepRecord {
  /** The arrays that were submitted last: the final one, and any before it. */
  readonly slurmJob?: SlurmJob;
  readonly earlierArrays?: readonly SlurmJob[];
}

export function readSlurmJobs(folder: string): SlurmJob[] {
  const { slurmJob, earlierArrays = [] } = readRecord<SweepRecord>(join(folder, RECORD_FILE)) ?? {};
  return slurmJob ? [...earlierArrays, slurmJob] : [];
}

export function writeSweepRecord(folder: string, jobs: readonly SlurmJob[]): void {
  const record: SweepRecord = { slurmJob: jobs.at(-1), earlierArrays: jobs.length > 1 ? jobs.slice(0, -1) : undefined };
  replaceFile(join(folder, RECORD_FILE), `${JSON.stringify({ ...record, formatVersion: FORMAT_VERSION })}\n`);
}

function requireNothingForeign(folder: string, members: readonly Member[], force: boolean): void {
  if (contentsOf(folder).length === 0 || peekRecord(join(folder, RECORD_FILE))) return;
  if (!force) throw new InputError(`${folder} is not empty, and holds no sweep`, { hint: FORCE_HINT });
  const needed = members.flatMap(({ name }) => [name, configFileOf(name), logFileOf(name)]);
  const taken = [RECORD_FILE, TABLE_FILE, SCRIPT_FILE, ...needed].find((name) => existsSync(join(folder, name)));
  if (taken === undefined) return;
  throw new InputError(`${folder} holds ${taken}, which no sweep wrote and ngal will not replace`, {
    hint: "Choose another folder with --out.",
  });
}

/** Refuses a folder in which the sweep would overwrite something, or count another config's results as its own. */
export function requireUsable(folder: string, members: readonly Member[], force: boolean): void {
  requireNothingForeign(folder, members, force);
  if (force) return;
  for (const { name, config } of members) {
    const checkpoint = readCheckpoint(join(folder, name));
    if (checkpoint && !isRunOf(checkpoint, config)) {
      throw new InputError(`${join(folder, name)} holds a run of a different config`, { hint: FORCE_HINT });
    }
  }
}

export async function clearMember(folder: string, { name }: Member): Promise<void> {
  const run = join(folder, name);
  if (existsSync(run) && foreignRunFiles(run).length === 0) {
    const lock = await lockFolder(run);
    try {
      removeRunFiles(run);
    } finally {
      lock.release();
    }
  }
  rmSync(join(folder, logFileOf(name)), { force: true });
}

/** A member runs from its own copy of the config, which later edits to the original cannot reach. */
export function freezeConfig(folder: string, { name, config, files = new Map() }: Member): void {
  for (const file of [configFileOf(name), logFileOf(name)]) makeFolder(join(folder, dirname(file)));
  writeCopies(join(folder, dirname(configFileOf(name))), files);
  replaceFile(join(folder, configFileOf(name)), configToYaml(config));
}
