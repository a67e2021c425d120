/** Runs and resumes, each in a folder of its own. Progress goes to stderr. */
import { join } from "node:path";
import { folderName } from "../config/folder-name.ts";
import { type LoadedConfig, loadConfig } from "../config/load.ts";
import { removeIfEmpty } from "../output/copies.ts";
import { lockFolder } from "../output/lock.ts";
import type { Summary } from "../output/summary.ts";
import { makeFolder } from "../support/make-folder.ts";
import { type ClosingOptions, sayDone } from "./closing.ts";
import { type Job, jobForConfig, jobForResume } from "./job.ts";
import { planOf } from "./plan.ts";
import { openProgress } from "./progress.ts";
import type { SessionOptions } from "./session.ts";
import { stoppable } from "./stop.ts";

interface CommonOptions extends SessionOptions, ClosingOptions {
  /** Since the start of the process. */
  readonly maxSeconds?: number;
}

export interface RunOptions extends CommonOptions {
  readonly file: string;
  readonly variant?: string;
  readonly set?: string[];
  readonly tolerance?: string;
  readonly seed?: number;
  readonly backend?: string;
  readonly out?: string;
  readonly force?: boolean;
  readonly resumeIfUnfinished?: boolean;
}

export interface ResumeOptions extends CommonOptions {
  /** A later end time, as a constant expression. */
  readonly end?: string;
}

export function defaultFolder({ config, variant }: Pick<LoadedConfig, "config" | "variant">): string {
  return join("out", folderName(variant ? `${config.name}-${variant}` : config.name));
}

async function inLockedFolder(
  folder: string,
  decide: () => Job,
  options: CommonOptions,
  signal: AbortSignal,
): Promise<Summary> {
  const { runSession } = await import("./session.ts");
  const progress = await openProgress(options.quiet);
  const made = makeFolder(folder);
  const lock = await lockFolder(folder, { signal, onWait: progress.note });
  try {
    // Another process may have had the folder since the first look.
    const job = decide();
    return "done" in job ? job.done : await runSession(job, { ...options, folder, lock, progress, signal });
  } finally {
    progress.close();
    lock.release();
    for (const path of made) removeIfEmpty(path);
  }
}

async function carryOut(folder: string, decide: () => Job, options: CommonOptions): Promise<Summary> {
  const job = decide();
  const summary =
    "done" in job
      ? job.done
      : await stoppable(options.maxSeconds, (signal) => inLockedFolder(folder, decide, options, signal));
  sayDone(folder, summary, "done" in job, options);
  options.onEnd?.(folder, summary);
  return summary;
}

/** Throws `Stopped` or `NumericalError` if the run ends early, after recording that in its folder. */
export async function runConfig(options: RunOptions): Promise<Summary> {
  const { file, variant, set, tolerance, seed, backend } = options;
  const loaded = loadConfig(file, { variant, set, tolerance, seed, backend });
  planOf(loaded);
  const folder = options.out ?? defaultFolder(loaded);
  return carryOut(folder, () => jobForConfig(folder, loaded, options), options);
}

export function resumeRun(folder: string, options: ResumeOptions = {}): Promise<Summary> {
  return carryOut(folder, () => jobForResume(folder, options.end), options);
}
