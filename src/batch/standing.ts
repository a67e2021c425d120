/** How far each member has got. Its own folder is the record, so this holds whoever ran it, and wherever. */
import { join } from "node:path";
import { readIfPresent } from "../output/files.ts";
import { seemsInUse } from "../output/lock.ts";
import { readSummary, type Status, type Summary } from "../output/summary.ts";
import { logFileOf, type Member } from "./members.ts";

export interface Standing {
  readonly member: Member;
  readonly status: Status | "pending";
  readonly summary?: Summary;
  readonly failure?: string;
}

const firstLine = (text: string): string => text.split("\n")[0];

export function standingOf(folder: string, member: Member): Standing {
  if (member.fault) return { member, status: "failed", failure: firstLine(member.fault.message) };
  const run = join(folder, member.name);
  const summary = readSummary(run);
  if (summary) {
    const status = summary.status === "running" && !seemsInUse(run) ? "stopped" : summary.status;
    return { member, status, summary, failure: summary.failure };
  }
  // A member that could not start, as on a machine without its GPU, leaves only its log.
  const log = readIfPresent(join(folder, logFileOf(member.name))) ?? "";
  const failure = log.match(/(?<=^error: ).*/gm)?.at(-1);
  return { member, status: failure ? "failed" : "pending", failure };
}

/** A numerical failure would only happen again; a member that could not start may fare better now. */
export function needsRun({ member, status, summary }: Standing): boolean {
  return !member.fault && (status === "stopped" || summary === undefined);
}
