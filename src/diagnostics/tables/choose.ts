/** Which tables describe the solution of a run, and on what grid. */

import type { Integral } from "../../expression/integrals.ts";
import type { Bounds } from "../../problem/domain/box.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Reference } from "../../reference/reference.ts";
import type { OutputRequest } from "../../schema/reference.ts";
import type { Canvas } from "../canvas.ts";
import type { Table } from "../table.ts";
import { componentsTable, marginalsTable, solutionTable } from "./fields.ts";
import { focusTable, slicesTable } from "./focus.ts";
import { integralsTable } from "./integrals.ts";
import { momentsTable, referenceMomentsTable } from "./moments.ts";
import { pairsTable, referenceSamplesTable } from "./pairs.ts";

export interface Subject {
  readonly problem: Problem;
  /** Besides the conserved ones. */
  readonly integrals?: readonly Integral[];
  readonly output?: OutputRequest;
  readonly reference?: Reference;
  readonly canvas: Canvas;
  /** Of the focus, if there is one. */
  readonly surroundings?: Bounds;
}

export function describingTables(subject: Subject): Record<string, Table> {
  const { problem, output, reference, canvas, surroundings } = subject;
  const { dimension: d, domain, form } = problem;
  const layout = { problem, canvas, points: output?.points };
  const { values = false, marginals = false } = reference?.knows ?? {};
  const tables: Record<string, Table> = {};
  const stated = [...problem.conserved, ...(subject.integrals ?? [])];
  const integrals = [...new Map(stated.map((integral) => [integral.name, integral])).values()];
  if (integrals.length > 0) tables.integrals = integralsTable(problem, integrals);
  if (d <= 2) tables.solution = solutionTable(layout, d === 1 ? marginals : values);
  if (d === 1 && output?.components) tables.components = componentsTable(layout);
  if (domain.focus && surroundings) {
    // A solution that does not decay has no marginals or moments.
    tables.focus = focusTable(problem, domain.focus, reference !== undefined);
    tables.slices = slicesTable(problem, domain.focus, surroundings, values);
    return tables;
  }
  if (d >= 2) tables.marginals = marginalsTable(layout, marginals);
  if (form.type !== "fokker-planck") return tables;
  tables.moments = momentsTable(d);
  if (reference) tables.reference_moments = referenceMomentsTable(d);
  if (d >= 3) tables.pair_marginals = pairsTable(problem);
  if (d >= 2 && reference) tables.reference_samples = referenceSamplesTable(problem);
  return tables;
}
