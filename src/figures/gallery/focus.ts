/** A solution that does not decay: its value at the focus over time, and slices through the focus. */
import { type Curve, REFERENCE } from "../chart.ts";
import { hasFocus } from "../data/frames.ts";
import { byProblem, furthest, type Run } from "../data/run.ts";
import { column } from "../data/table.ts";
import { coordinate, numeral } from "../notation.ts";
import { snapshot } from "../panels/fields.ts";
import { history, overTime } from "../panels/histories.ts";
import { axesToShow, evenColumns } from "./plate.ts";
import { forEachField, titled } from "./sources.ts";

const columnOf = (run: Run, stem: string, field: string): string =>
  run.loaded.problem.fields.length > 1 ? `${stem}_${field}` : stem;

/** The last value with its estimated error, and the reference's with its standard error. */
function lastValues(run: Run, field: string): string {
  const last = (table: string, name: string): number => column(run.table(table), name).at(-1) ?? Number.NaN;
  const within = (value: number, error: number): string =>
    `${numeral(value, 7)}${error > 0 ? ` ± ${numeral(error, 2)}` : ""}`;
  const [value, truth] = ["value", "reference"].map((stem) => last("focus", columnOf(run, stem, field)));
  const found = titled(within(value, Math.abs(value) * last("errors", "error_estimate")), last("focus", "t"));
  return Number.isFinite(truth) ? `${found}; reference ${within(truth, last("focus", "standard_error"))}` : found;
}

export const valueHistory = forEachField(hasFocus, (runs, field) => {
  const curveOf = (run: Run, stem: string, label?: string, style?: Curve["style"]): Curve[] =>
    history(run, "focus", columnOf(run, stem, field), label, style);
  const curves = [
    ...byProblem(runs).flatMap((group) => curveOf(furthest(group), "reference", REFERENCE, "reference")),
    ...runs.flatMap((run) => curveOf(run, "value")),
  ];
  const hasValue = runs.length === 1 && column(runs[0].table("focus"), "t").length > 0;
  return {
    name: "value",
    title: "Value at the focus",
    notes: ["Only the end is held to the tolerance; earlier values may be extrapolated."],
    caption:
      "The solution at the focus's mean. At earlier times it is accurate where the paths from the focus are, " +
      "which in many dimensions is far from that point. The ± are the estimated error and the standard error.",
    columns: 1,
    panels: [overTime(hasValue ? lastValues(runs[0], field) : "", field, curves)],
  };
});

export const slices = forEachField(hasFocus, (runs, field) => {
  const { axes, notes } = axesToShow(runs);
  const t = column(furthest(runs).table("slices"), "t").at(-1) ?? 0;
  return {
    name: "slices",
    title: "Slices through the focus",
    notes,
    caption: "The solution at the end along one axis, with all other coordinates at the focus's mean.",
    columns: evenColumns(axes.length, 4),
    panels: axes.map((axis) => snapshot(titled(coordinate(axis), t), runs, { field, axis }, t)),
  };
});
