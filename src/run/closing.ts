/** The few lines that a run ends with. */
import { shellWord } from "../output/shell.ts";
import type { Summary } from "../output/summary.ts";
import { counted, duration, say, shortError, shortTime } from "./wording.ts";

type Labels = Readonly<Record<string, string>>;

/** Columns of errors.csv that are worth a mention, as the closing lines name them. */
const AGAINST_REFERENCE: Labels = { rel_l2: "L2", mean_error: "mean", covariance_error: "covariance" };
const ON_ITS_OWN: Labels = { residual: "relative residual", error_estimate: "estimated relative error" };
const OVER_THE_RUN: Labels = { rel_l2_cumulative: "L2 over the whole run", round_trip_l2: "L2 after the round trip" };

function listed(errors: Summary["errors"], labels: Labels): string {
  const known = Object.entries(labels).filter(([column]) => Number.isFinite(errors[column]));
  return known.map(([column, label]) => `${label} ${shortError(errors[column])}`).join(", ");
}

function accuracy({ errors }: Summary): string {
  const compared = listed(errors, AGAINST_REFERENCE);
  const atEnd = compared
    ? `Relative errors at the end: ${compared}`
    : `No reference; at the end: ${listed(errors, ON_ITS_OWN)}`;
  return [atEnd, listed(errors, OVER_THE_RUN)].filter(Boolean).join("; ");
}

export function sayWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) say(`warning: ${warning}`);
}

export interface ClosingOptions {
  readonly quiet?: boolean;
  /** The figures are about to be drawn. */
  readonly plot?: boolean;
}

export function sayDone(folder: string, summary: Summary, earlier: boolean, { quiet, plot }: ClosingOptions): void {
  if (!quiet) {
    const cost = `${duration(summary.seconds.total)}, ${counted(summary.evaluations, "evaluation")}`;
    say(`${earlier ? "Already done" : "Done"}: reached t = ${shortTime(summary.t)} in ${cost}`);
    say(accuracy(summary));
    say(`Results are in ${folder}${plot ? "" : `; draw them with: ngal plot ${shellWord(folder)}`}`);
  }
  sayWarnings(summary.warnings);
}
