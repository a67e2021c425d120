/** The solution at the saved times, cut out of solution.csv, marginals.csv or components.csv. */
import type { Strip } from "../chart.ts";
import { coordinate, subscript } from "../notation.ts";
import type { Run } from "./run.ts";
import { column, type Table } from "./table.ts";

/** A function of time and of one coordinate. */
export interface Selection {
  /** Default: the first. */
  readonly field?: string;
  /** The marginal along this axis, counted from 1. */
  readonly axis?: number;
  /** This function of the network's last layer, counted from 1. */
  readonly component?: number;
  readonly reference?: boolean;
}

type Span = readonly [start: number, end: number];

export const fieldNames = (run: Run): string[] => run.loaded.problem.fields.map((field) => field.name);

function spansOfEqual(values: Float64Array, [first, last]: Span = [0, values.length]): Span[] {
  const spans: Span[] = [];
  for (let start = first, end = first + 1; end <= last; end++) {
    if (end < last && values[end] === values[start]) continue;
    spans.push([start, end]);
    start = end;
  }
  return spans;
}

/** The rows of each saved time, without a last one that is only partly written. */
function wholeFrames(table: Table): Span[] {
  const spans = spansOfEqual(column(table, "t"));
  const sizes = spans.slice(-2).map(([start, end]) => end - start);
  return sizes[1] < sizes[0] ? spans.slice(0, -1) : spans;
}

function sourceOf(run: Run, { field, axis, component, reference }: Selection): { table: Table; values?: Float64Array } {
  const table = run.table(component ? "components" : axis ? "marginals" : "solution");
  if (component) return { table, values: table.get(`component_${component}`) };
  const fields = fieldNames(run);
  const name = field ?? fields[0];
  if (!fields.includes(name)) return { table };
  const suffix = fields.length > 1 ? `_${name}` : "";
  return { table, values: table.get(reference ? `reference${suffix}` : axis ? `value${suffix}` : name) };
}

export function labelsOf(run: Run, { field, axis, component }: Selection): { position: string; quantity: string } {
  const name = field ?? fieldNames(run)[0];
  if (component) return { position: "x", quantity: `ψ${subscript(component)}` };
  return axis ? { position: coordinate(axis), quantity: `marginal of ${name}` } : { position: "x", quantity: name };
}

/** One strip for each saved time; none if the run has no such values. */
export function framesOf(run: Run, selection: Selection): Strip[] {
  const { table, values } = sourceOf(run, selection);
  if (!values) return [];
  const [t, axes, x] = ["t", "axis", selection.axis ? "x" : "x1"].map((name) => column(table, name));
  const alongAxis = (frame: Span): Span[] => spansOfEqual(axes, frame).filter(([row]) => axes[row] === selection.axis);
  const spans = selection.axis ? wholeFrames(table).flatMap(alongAxis) : wholeFrames(table);
  return spans.map((span) => ({ at: t[span[0]], grid: x.subarray(...span), values: values.subarray(...span) }));
}

export function savedTimesOf(run: Run): number[] {
  const table = run.table(run.loaded.problem.dimension > 2 ? "marginals" : "solution");
  return wholeFrames(table).map(([row]) => column(table, "t")[row]);
}

/** A two-dimensional solution at the time `t`: one strip along x₂ for each x₁. */
export function planeOf(run: Run, selection: Selection, t: number): Strip[] {
  const { table, values } = sourceOf(run, selection);
  const [times, x1, x2] = ["t", "x1", "x2"].map((name) => column(table, name));
  const frame = wholeFrames(table).find(([row]) => times[row] === t);
  if (!values || !frame) return [];
  return spansOfEqual(x1, frame).map((span) => ({
    at: x1[span[0]],
    grid: x2.subarray(...span),
    values: values.subarray(...span),
  }));
}

/** For strips on the same grids, as a run's and its reference's are. */
export function difference(strips: readonly Strip[], subtracted: readonly Strip[]): Strip[] {
  return subtracted.map(({ at, grid, values }, k) => ({
    at,
    grid,
    values: Float64Array.from(values, (value, i) => strips[k].values[i] - value),
  }));
}
