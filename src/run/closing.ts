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

function accuracy({ errors, tolerance, value_at_focus }: Summary): string {
  const where = value_at_focus === undefined ? "at the end" : "at the focus";
  const compared = listed(errors, AGAINST_REFERENCE);
  const isCompared = compared !== "" || value_at_focus !== undefined;
  const own = `${isCompared ? "At the end" : "No reference; at the end"}: ${listed(errors, ON_ITS_OWN)}`;
  const parts = [
    compared ? `Relative errors ${where}: ${compared}` : own,
    value_at_focus === undefined && listed(errors, OVER_THE_RUN),
    tolerance !== undefined && `tolerance ${tolerance.toExponential()}`,
  ];
  return parts.filter(Boolean).join("; ");
}

function atFocus({ value_at_focus: found, reference_at_focus: truth }: Summary): string[] {
  if (found === undefined) return [];
  const digits = (value: number): string => String(Number(value.toPrecision(8)));
  const byField =
    typeof found === "number" ? [digits(found)] : Object.entries(found).map(([name, u]) => `${name} ${digits(u)}`);
  const spread =
    truth?.standard_error === undefined ? "" : `, with a standard error of ${shortError(truth.standard_error)}`;
  return [`value_at_focus: ${byField.join(", ")}${truth ? `; reference ${digits(truth.value)}${spread}` : ""}`];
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
    const size = summary.units ? `, ${counted(summary.units, "unit")}` : "";
    say(`${earlier ? "Already done" : "Done"}: reached t = ${shortTime(summary.t)} in ${cost}${size}`);
    for (const line of atFocus(summary)) say(line);
    say(accuracy(summary));
    say(`Results are in ${folder}${plot ? "" : `; draw them with: ngal plot ${shellWord(folder)}`}`);
  }
  sayWarnings(summary.warnings);
}
