/** Decides what a folder is in for: a fresh run, a resume, nothing, or a refusal. Only reads. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { configFromObject, type LoadedConfig, loadConfig } from "../config/load.ts";
import { CHECKPOINT_FILE, type Checkpoint, readCheckpoint } from "../output/checkpoint.ts";
import { FORMAT_VERSION } from "../output/files.ts";
import { CONFIG_FILE, contentsOf, foreignRunFiles, tableFile } from "../output/folder.ts";
import { seemsInUse } from "../output/lock.ts";
import { shellWord } from "../output/shell.ts";
import { readSummary, type Summary } from "../output/summary.ts";
import { requireLength } from "../output/table.ts";
import type { Config } from "../schema/config.ts";
import { InputError } from "../support/errors.ts";

export interface Work {
  /** The resolved config if the checkpoint has a position, else the requested one. */
  readonly loaded: LoadedConfig;
  readonly checkpoint: Checkpoint;
}

export type Job = Work | { readonly done: Summary };

/** What a stored checkpoint would give back, so that a key set to undefined makes no difference. */
const stored = (config: Config): unknown => JSON.parse(JSON.stringify(config));
const isSame = (a: Config, b: Config): boolean => isDeepStrictEqual(stored(a), stored(b));
const endingAt = (config: Config, end: number): Config => ({ ...config, time: { ...config.time, end } });

export function isRunOf(checkpoint: Checkpoint, config: Config): boolean {
  return [checkpoint.requested, checkpoint.position?.config].some((known) => known && isSame(known, config));
}

export function requireFolder(folder: string): void {
  if (!existsSync(folder)) throw new InputError(`there is no run at ${folder}: no such folder`);
  if (contentsOf(folder).length === 0) throw new InputError(`there is no run at ${folder}: the folder is empty`);
}

function refusal(folder: string, checkpoint: Checkpoint | undefined, config: Config): InputError {
  const hint = "Choose another folder with --out, or replace ngal's files there with --force.";
  if (!checkpoint) return new InputError(`${folder} is not empty`, { hint });
  if (seemsInUse(folder)) {
    return new InputError(`${folder} is in use by another run`, { hint: "Choose another folder with --out." });
  }
  if (!isRunOf(checkpoint, config)) return new InputError(`${folder} holds a run of a different config`, { hint });
  const summary = readSummary(folder);
  if (summary?.status === "failed") {
    return new InputError(`${folder} holds a failed run of this config: ${summary.failure}`, { hint });
  }
  return new InputError(`${folder} holds an unfinished run of this config`, {
    hint: `Go on with \`ngal resume ${shellWord(folder)}\`, or start again with --force.`,
  });
}

export function jobForConfig(
  folder: string,
  loaded: LoadedConfig,
  { force, resumeIfUnfinished }: { force?: boolean; resumeIfUnfinished?: boolean },
): Job {
  const { config, variant, files } = loaded;
  const copies = files.size > 0 ? [...files.keys()] : undefined;
  const checkpoint = {
    formatVersion: FORMAT_VERSION,
    requested: config,
    copies,
    variant,
    seconds: {},
    warnings: [],
  } as const;
  if (contentsOf(folder).length === 0) return { loaded, checkpoint };
  if (force) {
    const foreign = foreignRunFiles(folder);
    if (foreign.length === 0) return { loaded, checkpoint };
    throw new InputError(`${folder} holds ${foreign.join(" and ")}, which ngal did not write and will not replace`, {
      hint: "Choose another folder with --out.",
    });
  }
  const summary = readSummary(folder);
  const earlier = readCheckpoint(folder);
  if (earlier && isRunOf(earlier, config)) {
    if (summary?.status === "done") return { done: summary };
    if (resumeIfUnfinished) return jobForResume(folder);
  }
  throw refusal(folder, earlier, config);
}

function requireCheckpoint(folder: string): Checkpoint {
  requireFolder(folder);
  const checkpoint = readCheckpoint(folder);
  if (checkpoint?.requested) return checkpoint;
  throw new InputError(`${join(folder, CHECKPOINT_FILE)} is missing or damaged, so there is nothing to resume from`, {
    hint: "If this is a sweep's folder, run the same `ngal sweep` again. Else start again with `ngal run --force`.",
  });
}

/** The end time that is wanted now. Any other change to config.yaml would be ignored, so it is refused. */
function wantedEnd(folder: string, asRun: Config, end: string | undefined): number {
  const file = join(folder, CONFIG_FILE);
  const wanted = existsSync(file) ? loadConfig(file).config : asRun;
  if (!isSame(endingAt(wanted, asRun.time.end), configFromObject(asRun, { directory: folder }).config)) {
    throw new InputError(`${file} was changed after the run began, and only its end time may change`, {
      hint: "Undo the change, or run that file into another folder with `ngal run --out`.",
    });
  }
  return end === undefined ? wanted.time.end : readEnd(folder, asRun, end);
}

function readEnd(directory: string, config: Config, end: string): number {
  try {
    return configFromObject({ ...config, time: { ...config.time, end } }, { directory }).config.time.end;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--end ${end}: ${error.message}`) : error;
  }
}

function extended(checkpoint: Checkpoint, end: number): Checkpoint {
  const { requested, position } = checkpoint;
  if (end === requested.time.end) return checkpoint;
  if (requested.time.return) {
    throw new InputError("the end of a run with `time.return` cannot be moved", { hint: "Start a new run." });
  }
  if ((end - requested.time.end) * (requested.time.end - requested.time.start) < 0) {
    throw new InputError(`a run can only be extended, and this one ends at t = ${requested.time.end}, beyond ${end}`);
  }
  const moved = position && { ...position, config: endingAt(position.config, end) };
  // An unfinished fit starts over, since its choices depend on the time span.
  return { ...checkpoint, requested: endingAt(requested, end), position: moved, memo: undefined };
}

/** `end` is a constant expression. */
export function jobForResume(folder: string, end?: string): Job {
  const summary = readSummary(folder);
  const found = requireCheckpoint(folder);
  const { requested, position } = found;
  const unfitted = end === undefined ? requested.time.end : readEnd(folder, requested, end);
  const checkpoint = extended(found, position ? wantedEnd(folder, position.config, end) : unfitted);
  if (summary?.status === "done" && position && checkpoint === found) return { done: summary };
  for (const [table, length] of Object.entries(position?.lengths ?? {})) {
    requireLength(join(folder, tableFile(table)), length);
  }
  const loaded = configFromObject(checkpoint.position?.config ?? checkpoint.requested, { directory: folder });
  return { loaded, checkpoint };
}
