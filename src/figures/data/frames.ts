/** The solution at the saved times, cut out of the tables that hold it on a grid. */
import type { Strip } from "../chart.ts";
import { coordinate, subscript } from "../notation.ts";
import type { Run } from "./run.ts";
import { column, type Table } from "./table.ts";

/** A function of time and of one coordinate. */
export interface Selection {
  /** Default: the first. */
  readonly field?: string;
  /** Of a complex field. */
  readonly part?: "modulus" | "phase";
  /** The marginal along this axis, counted from 1; with a focus, the slice. */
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

/** Below this share of its largest modulus, a field's phase is noise. */
const FAINT = 1e-3;

function polar(part: Selection["part"], re: Float64Array, im: Float64Array): Float64Array {
  const moduli = re.map((value, row) => Math.hypot(value, im[row]));
  if (part === "modulus") return moduli;
  const largest = moduli.reduce((most, modulus) => Math.max(most, modulus || 0), 0);
  return moduli.map((modulus, row) => (modulus > FAINT * largest ? Math.atan2(im[row], re[row]) : Number.NaN));
}

export const hasFocus = (run: Run): boolean => run.loaded.problem.domain.focus !== undefined;

function sourceOf(run: Run, selection: Selection): { table: Table; values?: Float64Array } {
  const { field, part, axis, component, reference } = selection;
  const table = run.table(component ? "components" : !axis ? "solution" : hasFocus(run) ? "slices" : "marginals");
  if (component) return { table, values: table.get(`component_${component}`) };
  if (part) {
    const [re, im] = ["re", "im"].map((half) => sourceOf(run, { reference, field: `${field}_${half}` }).values);
    return { table, values: re && im && polar(part, re, im) };
  }
  const fields = fieldNames(run);
  const name = field ?? fields[0];
  if (!fields.includes(name)) return { table };
  const suffix = fields.length > 1 ? `_${name}` : "";
  return { table, values: table.get(reference ? `reference${suffix}` : axis ? `value${suffix}` : name) };
}

export function labelsOf(
  run: Run,
  { field, part, axis, component }: Selection,
): { position: string; quantity: string } {
  const name = field ?? fieldNames(run)[0];
  if (component) return { position: "x", quantity: `ψ${subscript(component)}` };
  if (part) return { position: "x", quantity: part === "modulus" ? `|${name}|` : `arg ${name}` };
  if (!axis) return { position: "x", quantity: name };
  return { position: coordinate(axis), quantity: hasFocus(run) ? name : `marginal of ${name}` };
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
  return values && frame ? stripsIn(frame, x1, x2, values) : [];
}

function stripsIn(rows: Span, x: Float64Array, y: Float64Array, values: Float64Array): Strip[] {
  return spansOfEqual(x, rows).map((span) => ({
    at: x[span[0]],
    grid: y.subarray(...span),
    values: values.subarray(...span),
  }));
}

/** The marginals along pairs of axes at the time `t`, as planes. */
export function pairsOf(run: Run, t: number): { axes: number[]; strips: Strip[] }[] {
  const table = run.table("pair_marginals");
  const [times, first, second, x, y, values] = ["t", "axis_x", "axis_y", "x", "y", "value"].map((name) =>
    column(table, name),
  );
  return spansOfEqual(times)
    .filter(([row]) => times[row] === t)
    .flatMap((frame) => spansOfEqual(first, frame))
    .flatMap((span) => spansOfEqual(second, span))
    .map((span) => ({ axes: [first[span[0]], second[span[0]]], strips: stripsIn(span, x, y, values) }));
}

/** For strips on the same grids, as a run's and its reference's are. */
export function difference(strips: readonly Strip[], subtracted: readonly Strip[]): Strip[] {
  return subtracted.map(({ at, grid, values }, k) => ({
    at,
    grid,
    values: Float64Array.from(values, (value, i) => strips[k].values[i] - value),
  }));
}
