import { supervised } from "../batch/supervisor.ts";
import { type Summary, summaryText } from "../output/summary.ts";
import { type ResumeOptions, type RunOptions, resumeRun, runConfig } from "../run/run.ts";
import { say } from "../run/wording.ts";
import { NumericalError } from "../support/errors.ts";
import { tuneEngine } from "./engine.ts";
import { describeFailure } from "./failure.ts";

interface Flags {
  readonly maxTime?: number;
  readonly checkpointEvery?: number;
  readonly plot?: boolean;
  readonly quiet?: boolean;
  readonly json?: boolean;
}

async function withFlags(flags: Flags, work: (options: ResumeOptions) => Promise<Summary>): Promise<void> {
  const ended: string[] = [];
  const onEnd = (folder: string, summary: Summary): void => {
    ended.push(folder);
    if (flags.json) process.stdout.write(summaryText(summary));
  };
  const draw = async (): Promise<void> => {
    // A process that only supervises others has no folder; the last of them draws.
    if (flags.plot && ended.length > 0) await (await import("./plot.ts")).plot(ended, { quiet: flags.quiet });
  };
  try {
    await supervised(work, {
      ...flags,
      maxSeconds: flags.maxTime,
      checkpointSeconds: flags.checkpointEvery,
      onBegin: tuneEngine,
      onEnd,
    });
  } catch (error) {
    // The figures of a failed run help to see what went wrong, but the failure is what the command reports.
    if (error instanceof NumericalError) await draw().catch((other) => say(describeFailure(other).message));
    throw error;
  }
  await draw();
}

export function run(file: string, flags: Flags & Partial<RunOptions> & { resume?: boolean }): Promise<void> {
  return withFlags(flags, (options) => runConfig({ ...options, file, resumeIfUnfinished: flags.resume }));
}

export function resume(folder: string, flags: Flags & ResumeOptions): Promise<void> {
  return withFlags(flags, (options) => resumeRun(folder, options));
}
