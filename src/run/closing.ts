/** The few lines that a run ends with. */
import { shellWord } from "../output/shell.ts";
import type { Summary } from "../output/summary.ts";
import { counted, duration, say, shortError, shortTime } from "./wording.ts";

/** Columns of errors.csv that are worth a mention, as the closing lines name them. */
const AGAINST_REFERENCE = {
  rel_l2_cumulative: "relative L2 over the run",
  rel_l2: "relative L2 at the end",
  round_trip_l2: "round trip",
  mean_error: "mean",
  covariance_error: "covariance",
};
const WITHOUT_REFERENCE = { residual: "relative residual", error_estimate: "estimated relative error" };

function listed(errors: Summary["errors"], labels: Record<string, string>): string {
  const known = Object.entries(labels).filter(([column]) => Number.isFinite(errors[column]));
  return known.map(([column, label]) => `${label} ${shortError(errors[column])}`).join(", ");
}

function accuracy({ errors }: Summary): string {
  const { round_trip_l2: roundTrip, ...needReference } = AGAINST_REFERENCE;
  if (listed(errors, needReference)) return `Errors: ${listed(errors, AGAINST_REFERENCE)}`;
  return `No reference to compare with: ${listed(errors, { ...WITHOUT_REFERENCE, round_trip_l2: roundTrip })}`;
}

export function sayWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) say(`warning: ${warning}`);
}

export function sayDone(folder: string, summary: Summary, options: { quiet?: boolean; earlier?: boolean }): void {
  if (!options.quiet) {
    const cost = `${duration(summary.seconds.total)}, ${counted(summary.evaluations, "evaluation")}`;
    say(`${options.earlier ? "Already done" : "Done"}: reached t = ${shortTime(summary.t)} in ${cost}`);
    say(accuracy(summary));
    say(`Results are in ${folder}; draw them with: ngal plot ${shellWord(folder)}`);
  }
  sayWarnings(summary.warnings);
}
