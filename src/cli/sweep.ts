import { join } from "node:path";
import { logFileOf } from "../batch/members.ts";
import { nameJobs } from "../batch/slurm.ts";
import type { Standing } from "../batch/standing.ts";
import { runSweep, type SweepOptions } from "../batch/sweep.ts";
import { TABLE_FILE } from "../batch/table.ts";
import { Stopped } from "../run/stop.ts";
import { say } from "../run/wording.ts";

function tally(standings: readonly Standing[]): string {
  const counts = new Map<string, number>();
  for (const { status } of standings) counts.set(status, (counts.get(status) ?? 0) + 1);
  return Array.from(counts, ([status, count]) => `${count} ${status}`).join(", ");
}

function sayDoubts(folder: string, { member, summary, failure }: Standing): void {
  for (const warning of summary?.warnings ?? []) say(`warning: ${member.name}: ${warning}`);
  const log = member.fault ? "" : ` (see ${join(folder, logFileOf(member.name))})`;
  if (failure) say(`error: ${member.name}: ${failure}${log}`);
}

export async function sweep(file: string, flags: SweepOptions & { maxTime?: number }): Promise<void> {
  const { folder, standings, slurmJobs, stop } = await runSweep(file, { ...flags, maxSeconds: flags.maxTime });
  for (const standing of standings) sayDoubts(folder, standing);
  if (!flags.quiet) {
    say(`${tally(standings)}. The table is ${join(folder, TABLE_FILE)}`);
    if (slurmJobs.length > 0) {
      say(`Under way: ${nameJobs(slurmJobs)}. Run the same command again to bring the table up to date.`);
    }
  }
  const isComplete = standings.every(({ status }) => status === "done");
  if (stop && !isComplete) throw new Stopped(stop.cause, ". Run the same command again to do what is left.");
  if (slurmJobs.length === 0 && !isComplete) process.exitCode = 1;
}
