/** What summary.json says of a run, from its checkpoint. */
import type { Backend } from "../backend/backend.ts";
import { summariseErrors } from "../diagnostics/tables/errors.ts";
import type { AtFocus } from "../diagnostics/tables/focus.ts";
import type { Checkpoint, Position } from "../output/checkpoint.ts";
import { FORMAT_VERSION } from "../output/files.ts";
import type { Status, Summary } from "../output/summary.ts";
import { userTime } from "../problem/clock.ts";
import type { Problem } from "../problem/problem.ts";
import { packageVersion } from "./installation.ts";

/** A formula has none to count. */
export const unitsAt = ({ config, units }: Position): number | undefined =>
  config.network?.type === "formula" ? undefined : units;

function atFocus({ fields }: Problem, { values, reference, standardError }: AtFocus): Partial<Summary> {
  if (fields.length > 1) return { value_at_focus: Object.fromEntries(fields.map(({ name }, k) => [name, values[k]])) };
  const truth = reference && { value: reference[0], standard_error: standardError };
  return { value_at_focus: values[0], reference_at_focus: truth };
}

export function summaryOf(
  { requested, variant, position, seconds, warnings }: Checkpoint,
  { problem, backend }: { problem: Problem; backend: Backend },
  status: Status,
  failure?: string,
): Summary {
  const observed = position?.observer;
  return {
    formatVersion: FORMAT_VERSION,
    status,
    name: requested.name,
    variant,
    versions: { ngal: packageVersion(), node: process.versions.node },
    backend: backend.name,
    device: backend.device,
    t: userTime(problem.time, position?.solver.t ?? problem.time.start),
    units: position && unitsAt(position),
    tolerance: position?.config.tolerance,
    ...(observed?.focus && atFocus(problem, observed.focus)),
    evaluations: position?.solver.evaluations ?? 0,
    seconds,
    errors: observed ? summariseErrors(observed.errors) : {},
    notes: position?.notes,
    warnings,
    failure,
  };
}
