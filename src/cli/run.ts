import { summaryText } from "../output/summary.ts";
import { type Finished, type ResumeOptions, type RunOptions, resumeRun, runToFolder } from "../run/run.ts";

interface Flags {
  readonly maxTime?: number;
  readonly checkpointEvery?: number;
  readonly plot?: boolean;
  readonly json?: boolean;
}

function optionsOf({ maxTime, checkpointEvery, json }: Flags): ResumeOptions {
  return {
    maxSeconds: maxTime,
    checkpointSeconds: checkpointEvery,
    onSummary: json ? (summary) => process.stdout.write(summaryText(summary)) : undefined,
  };
}

async function draw({ folder }: Finished, flags: Flags): Promise<void> {
  if (flags.plot) await (await import("./plot.ts")).plot([folder], {});
}

export async function run(file: string, flags: Flags & Partial<RunOptions> & { resume?: boolean }): Promise<void> {
  await draw(await runToFolder({ ...flags, ...optionsOf(flags), file, resumeIfUnfinished: flags.resume }), flags);
}

export async function resume(folder: string, flags: Flags & ResumeOptions): Promise<void> {
  await draw(await resumeRun(folder, { ...flags, ...optionsOf(flags) }), flags);
}
