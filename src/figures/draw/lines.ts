import { type Curve, isDrawable, type Lines, type Range } from "../chart.ts";
import { decadeAxis, type Key, linearAxis, titleOf } from "./frame.ts";
import { anchoredRange, clamp, decadeRange, extent, holds, roomy, rounded, widened } from "./ranges.ts";
import { type Stroke, strokeLayers, thin } from "./strokes.ts";
import type { PanelSpec, Size } from "./theme.ts";

const MOST_POINTS = 600;
const MOST_POINTS_IN_BUNDLE = 300;

function rangeOf({ curves, log }: Lines): Range {
  const values = (some: readonly Curve[]): ArrayLike<number>[] => some.map((curve) => curve.y);
  if (log) return decadeRange(values(curves));
  const benchmarks = curves.filter(({ style }) => style === "reference" || style === "estimate");
  return widened(anchoredRange(values(curves), values(benchmarks)), 0.05);
}

function strokeOf({ label, style, x, y }: Curve, { log, bundle }: Lines, range: Range): Stroke {
  // Far enough out to keep a line's slope where it leaves the panel, and near enough for any renderer.
  const reach = widened(range, 20);
  const height = (value: number): number =>
    isDrawable(value, log) ? clamp(log ? Math.log10(value) : value, reach) : Number.NaN;
  const points = Array.from(x, (position, k) => ({ x: position, y: height(y[k]) }));
  return { label, dots: style === "events", points: thin(points, bundle ? MOST_POINTS_IN_BUNDLE : MOST_POINTS) };
}

export function linesPanel(chart: Lines, { width, height }: Size, key: Key): PanelSpec {
  const range = rangeOf(chart);
  const strokes = chart.curves.map((curve) => strokeOf(curve, chart, range));
  const drawn = extent(strokes.map(({ points }) => points.slice(1).map((point) => point.y)));
  return {
    width,
    height,
    title: titleOf(chart.title, drawn && !holds(range, drawn) ? ["Some values are off the scale"] : [], width),
    encoding: {
      x: linearAxis("x", chart.xLabel, rounded(roomy(extent(chart.curves.map((curve) => curve.x))), 0.02), width),
      y: chart.log ? decadeAxis("y", chart.yLabel, range) : linearAxis("y", chart.yLabel, range, height),
    },
    layer: strokeLayers(strokes, key),
  };
}
