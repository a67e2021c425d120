/** Panels that follow numbers through time. */
import { type Curve, type Lines, MOST_NAMED, type Path, type Paths, REFERENCE, type Style } from "../chart.ts";
import { parameterNames, parametersOf } from "../data/parameters.ts";
import { byProblem, furthest, type Run } from "../data/run.ts";
import { column, type Table } from "../data/table.ts";
import { coordinate } from "../notation.ts";
import { spread } from "../spread.ts";

/** Columns of errors.csv. */
const ERROR_LABELS: Readonly<Record<string, string>> = {
  rel_l2: "relative L2 error",
  residual: "relative residual",
  error_estimate: "estimated relative error",
  mean_error: "relative error of the mean",
  covariance_error: "relative error of the covariance",
  variance_error: "relative error of the variances",
};

const MOST_PARAMETERS = 30;

function curveIn(table: Table, name: string, label: string, style: Style): Curve[] {
  const y = column(table, name);
  return y.some(Number.isFinite) ? [{ label, style, x: column(table, "t"), y }] : [];
}

export const history = (run: Run, table: string, name: string, label = run.label, style: Style = run.style): Curve[] =>
  curveIn(run.table(table), name, label, style);

export function overTime(title: string, yLabel: string, curves: readonly Curve[]): Lines {
  return { kind: "lines", title, xLabel: "t", yLabel, curves };
}

/** For each equation, the run whose reference goes furthest. */
function referenceRuns(runs: readonly Run[]): Run[] {
  return byProblem(runs.filter((run) => run.table("reference_moments").size > 0)).map(furthest);
}

export function errors(title: string, runs: readonly Run[], name: string): Lines {
  const curves = runs.flatMap((run) => history(run, "errors", name));
  return { ...overTime(title, ERROR_LABELS[name] ?? name, curves), log: true };
}

/** Adds the tolerance, if the runs share one. */
export function withTolerance(chart: Lines, runs: readonly Run[]): Lines {
  const [tolerance, ...others] = new Set(runs.map((run) => run.loaded.config.tolerance));
  if (tolerance === undefined || others.length > 0) return chart;
  const times = column(furthest(runs).table("errors"), "t");
  const x = [times[0], times[times.length - 1]];
  return {
    ...chart,
    curves: [...chart.curves, { label: "Tolerance", style: "estimate", x, y: [tolerance, tolerance] }],
  };
}

/** As a staircase. */
export function unitCounts(title: string, runs: readonly Run[]): Lines {
  const curves = runs.map((run): Curve => {
    const [t, accepted, units] = ["t", "accepted", "units"].map((name) => column(run.table("steps"), name));
    const rows = Array.from(units.keys()).filter((row) => accepted[row] === 1);
    const ends = rows.map((row) => t[row + 1] ?? run.summary?.t ?? t[row]);
    const x = rows.flatMap((row, k) => [t[row], ends[k]]);
    return { label: run.label, style: run.style, x, y: rows.flatMap((row) => [units[row], units[row]]) };
  });
  return { ...overTime(title, "units", curves), isCount: true };
}

/** A column of moments.csv, with the reference's. */
export function moment(title: string, runs: readonly Run[], name: string, yLabel: string): Lines {
  return overTime(title, yLabel, [
    ...referenceRuns(runs).flatMap((run) => history(run, "reference_moments", name, REFERENCE, "reference")),
    ...runs.flatMap((run) => history(run, "moments", name)),
  ]);
}

export function entropy(title: string, runs: readonly Run[]): Lines {
  const chart = moment(title, runs, "entropy", "entropy");
  const estimates = referenceRuns(runs).flatMap((run) =>
    history(run, "reference_moments", "entropy_kde", "Kernel density estimate", "estimate"),
  );
  return { ...chart, curves: [...chart.curves, ...estimates] };
}

/** The mean along three axes, counted from 1. */
export function meanPaths(title: string, runs: readonly Run[], axes: readonly number[]): Paths {
  const path = (run: Run, table: string, label: string, style: Style): Path => ({
    label,
    style,
    coordinates: axes.map((axis) => column(run.table(table), `mean_${axis}`)),
  });
  const paths = [
    ...referenceRuns(runs).map((run) => path(run, "reference_moments", REFERENCE, "reference")),
    ...runs.map((run) => path(run, "moments", run.label, run.style)),
  ];
  return { kind: "paths", title, labels: axes.map(coordinate), paths };
}

/** The columns of parameters.csv by their names without indices: `centre2_7` belongs to `centre`. */
export function parameterGroups(run: Run): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of parameterNames(run)) {
    const stem = name.replace(/_?\d+/g, "");
    if (!groups.has(stem)) groups.set(stem, []);
    groups.get(stem)?.push(name);
  }
  return groups;
}

export function parameters(title: string, run: Run, group: string, all = parameterGroups(run).get(group) ?? []): Lines {
  const names = spread(all, MOST_PARAMETERS);
  const wanted = new Set(names);
  const table = parametersOf(run, { column: (name) => wanted.has(name) });
  const curves = names.flatMap((name, k) => curveIn(table, name, name, k));
  const share = names.length < all.length ? ` (${names.length} of ${all.length})` : "";
  return { ...overTime(title + share, group, curves), bundle: names.length > MOST_NAMED };
}

/** Rejected attempts are shown for a single run only; among several they would hide the rest. */
export function steps(title: string, runs: readonly Run[]): Lines {
  const attempts = (run: Run, accepted: number): Pick<Curve, "x" | "y"> => {
    const [t, step, outcome] = ["t", "step", "accepted"].map((name) => column(run.table("steps"), name));
    const matches = (_: number, row: number): boolean => outcome[row] === accepted;
    return { x: t.filter(matches), y: step.filter(matches) };
  };
  const curves: Curve[] =
    runs.length > 1
      ? runs.map((run) => ({ label: run.label, style: run.style, ...attempts(run, 1) }))
      : [
          { label: "Accepted", style: 0, ...attempts(runs[0], 1) },
          { label: "Rejected", style: "events", ...attempts(runs[0], 0) },
        ];
  return {
    ...overTime(
      title,
      "step size",
      curves.filter(({ x }) => x.length > 0),
    ),
    log: true,
  };
}
