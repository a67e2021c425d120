/** Our numbers for what the paper states. */
import { type Run, shortfall } from "../figures/data/run.ts";
import { column } from "../figures/data/table.ts";
import { median } from "../figures/draw/ranges.ts";
import { magnitude } from "../figures/notation.ts";
import type { Runs } from "./counterpart.ts";
import type { Finding } from "./programme.ts";

const TAKE: Record<Finding["take"], (values: number[]) => number> = {
  last: (values) => values[values.length - 1],
  average: (values) => values.reduce((total, value) => total + value, 0) / values.length,
  median,
};

function valuesOf(run: Run, path: string): number[] {
  const [name, table = "errors"] = path.split(".").reverse();
  return Array.from(column(run.table(table), name));
}

function measure(run: Run, { column, minus, take }: Finding): number {
  const subtracted = minus && valuesOf(run, minus);
  const values = valuesOf(run, column).map((value, row) => (subtracted ? Math.abs(value - subtracted[row]) : value));
  return TAKE[take](values.filter(Number.isFinite));
}

/** A number from a run that ended early says so. */
export function findingText(finding: Finding, runs: Runs): string {
  const used = [finding.run, ...(finding.over ? [finding.over] : [])].map((id) => runs.get(id));
  if (!used.every((run) => run !== undefined)) return "not run";
  const [numerator, denominator = 1] = used.map((run) => measure(run, finding));
  const value = numerator / denominator;
  const caveats = used.map(shortfall).filter(Boolean);
  return (Number.isFinite(value) ? magnitude(value) : "no value") + caveats.map((text) => ` (${text})`).join("");
}
