import { join } from "node:path";
import { readRecord, replaceFile } from "./files.ts";

export const SUMMARY_FILE = "summary.json";

/** A stopped run can be resumed. A failed one met a numerical failure, and would meet it again. */
export type Status = "running" | "done" | "stopped" | "failed";

export interface Summary {
  readonly formatVersion: number;
  readonly status: Status;
  readonly name: string;
  readonly variant?: string;
  readonly versions: Readonly<Record<string, string>>;
  readonly backend: string;
  readonly device: string;
  /** The time that the run has reached. */
  readonly t: number;
  /** The size of the network then. */
  readonly units?: number;
  /** Of a run that is held to one. */
  readonly tolerance?: number;
  /** The solution at the focus's mean and the last saved time; by field for a system. */
  readonly value_at_focus?: number | Readonly<Record<string, number>>;
  readonly reference_at_focus?: { readonly value: number; readonly standard_error?: number };
  readonly evaluations: number;
  /** By phase and in `total`, over all resumes. */
  readonly seconds: Readonly<Record<string, number>>;
  readonly errors: Readonly<Record<string, number>>;
  /** What was chosen for the user, and why. */
  readonly notes?: readonly string[];
  readonly warnings: readonly string[];
  readonly failure?: string;
}

export const readSummary = (folder: string): Summary | undefined => readRecord(join(folder, SUMMARY_FILE));

export const summaryText = (summary: Summary): string => `${JSON.stringify(summary, null, 2)}\n`;

export function writeSummary(folder: string, summary: Summary): void {
  replaceFile(join(folder, SUMMARY_FILE), summaryText(summary));
}
