/** Errors, moments, and what the solver did. */
import { blank, type Chart, type Curve, hasData } from "../chart.ts";
import { coordinate } from "../notation.ts";
import {
  entropy,
  errors,
  history,
  moment,
  overTime,
  parameterGroups,
  parameters,
  steps,
  withTolerance,
} from "../panels/histories.ts";
import { axesToShow, evenColumns, type Topic } from "./plate.ts";

const ERROR_TITLES = {
  rel_l2: "Error against the reference",
  residual: "Residual",
  error_estimate: "Error estimated without a reference",
  mean_error: "Mean",
  covariance_error: "Covariance",
  variance_error: "Variances",
};
const HELD_TO_TOLERANCE = ["rel_l2", "error_estimate"];
const MOST_INTEGRALS = 12;
const MOST_RUNS_WITH_PARAMETERS = 4;

export const errorHistories: Topic = (runs) => {
  const panels = Object.entries(ERROR_TITLES)
    .map(([name, title]) => ({ name, chart: errors(title, runs, name) }))
    .filter(({ chart }) => hasData(chart))
    .map(({ name, chart }) => (HELD_TO_TOLERANCE.includes(name) ? withTolerance(chart, runs) : chart));
  const caption =
    "Columns of errors.csv at each saved time. The residual is the part of the right-hand side that the network " +
    "cannot follow; the estimate needs no reference. A value of zero leaves a gap.";
  return [{ name: "errors", title: "Errors", caption, columns: evenColumns(panels.length, 3), panels }];
};

export const densities: Topic = (all) => {
  const runs = all.filter((run) => run.table("moments").size > 0);
  if (runs.length === 0) return [];
  const { axes, notes } = axesToShow(runs);
  const means = axes.map((axis) => moment(coordinate(axis), runs, `mean_${axis}`, "mean"));
  const variances = axes.map((axis) => moment(coordinate(axis), runs, `cov_${axis}_${axis}`, "variance"));
  const columns = evenColumns(axes.length, 5);
  return [
    { name: "means", title: "Means", notes, caption: "The density's mean along each axis.", columns, panels: means },
    {
      name: "variances",
      title: "Variances",
      notes,
      caption: "The diagonal of the density's covariance.",
      columns,
      panels: variances,
    },
    {
      name: "entropy",
      title: "Entropy and mass",
      caption: "The entropy is that of the density divided by its mass.",
      columns: 2,
      panels: [entropy("Entropy", runs), moment("Mass", runs, "mass", "mass")],
    },
  ];
};

export const integralHistories: Topic = (runs) => {
  const all = [...new Set(runs.flatMap((run) => [...run.table("integrals").keys()].slice(1)))];
  const curvesOf = (name: string): Curve[] => runs.flatMap((run) => history(run, "integrals", name));
  const panels = all.slice(0, MOST_INTEGRALS).map((name) => overTime(name, "integral", curvesOf(name)));
  const notes =
    panels.length < all.length ? [`The first ${panels.length} of the ${all.length} integrals are shown.`] : [];
  const caption = "The columns of integrals.csv. One that changes by less than 1e-5 of its size is drawn flat.";
  return [{ name: "integrals", title: "Integrals", notes, caption, columns: evenColumns(panels.length, 3), panels }];
};

export const parameterHistories: Topic = (all) => {
  const runs = all.slice(0, MOST_RUNS_WITH_PARAMETERS);
  const rows = runs.map((run) =>
    Array.from(parameterGroups(run), ([group, names]) =>
      parameters(all.length > 1 ? run.label : group, run, group, names),
    ),
  );
  const columns = evenColumns(Math.max(1, ...rows.map((row) => row.length)), 4);
  const padding = (row: Chart[]): Chart[] => Array((columns - (row.length % columns)) % columns).fill(blank());
  return [
    {
      name: "parameters",
      title: "Parameters",
      notes: runs.length < all.length ? [`The first ${runs.length} of the ${all.length} runs are shown.`] : [],
      caption: "The columns of parameters.csv, one panel for each kind.",
      columns,
      panels: rows.flatMap((row) => [...row, ...padding(row)]),
    },
  ];
};

export const stepSizes: Topic = (runs) => {
  const caption = "The integrator's steps, each at the time where it began.";
  return [
    {
      name: "steps",
      title: "Step sizes",
      caption,
      columns: 1,
      panels: [steps(runs.length > 1 ? "Accepted steps" : "Attempted steps", runs)],
    },
  ];
};
