import { stringify } from "csv-stringify/sync";
import { inertCell } from "../output/cells.ts";
import type { Standing } from "./standing.ts";

export const TABLE_FILE = "sweep.csv";

/** One row for each member. Errors of a member that is not done are those at the `t` that it reached. */
export function sweepTable(standings: readonly Standing[]): string {
  const keys = standings[0].member.settings.map(({ key }) => key);
  const errors = [...new Set(standings.flatMap(({ summary }) => Object.keys(summary?.errors ?? {})))];
  const results = (["units", "value_at_focus"] as const).filter((name) =>
    standings.some(({ summary }) => typeof summary?.[name] === "number"),
  );
  const costs = ["evaluations", "seconds"];
  const header = ["run", ...keys, "status", "t", ...errors, ...costs, "warnings", "failure", ...results];
  const rows = standings.map(({ member, status, summary, failure }) => [
    member.name,
    ...member.settings.map(({ value }) => value),
    status,
    summary?.t,
    ...errors.map((name) => summary?.errors[name]),
    summary?.evaluations,
    summary?.seconds.total,
    summary?.warnings.length,
    failure,
    ...results.map((name) => (typeof summary?.[name] === "number" ? summary[name] : undefined)),
  ]);
  return stringify([header, ...rows].map((row) => row.map((cell) => inertCell(String(cell ?? "")))));
}
