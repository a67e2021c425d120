import { type Curve, isDrawable, type Lines, type Range } from "../chart.ts";
import { decadeAxis, type Key, linearAxis, titleOf } from "./frame.ts";
import { anchoredRange, decadeRange, extent, holds, roomy, rounded, widened } from "./ranges.ts";
import { clip, type Point, type Stroke, strokeLayers, thin } from "./strokes.ts";
import type { PanelSpec, Size } from "./theme.ts";

const MOST_POINTS = 600;
const MOST_POINTS_IN_BUNDLE = 300;

function rangeOf({ curves, log, isCount }: Lines): Range {
  const values = (some: readonly Curve[]): ArrayLike<number>[] => some.map((curve) => curve.y);
  if (log) return decadeRange(values(curves));
  if (isCount) return [0, Math.max(5, 1.08 * (extent(values(curves))?.[1] ?? 0))];
  // A reference that has one value says nothing of the range at other times.
  const isLone = ({ y }: Curve): boolean => y.length > 1 && Array.from(y).filter(Number.isFinite).length === 1;
  const benchmarks = curves.filter(
    (curve) => ["reference", "estimate"].includes(String(curve.style)) && !isLone(curve),
  );
  const others = curves.filter((curve) => !benchmarks.includes(curve));
  return widened(anchoredRange(values(others), values(benchmarks)), 0.05);
}

function pointsOf({ x, y }: Curve, { log, bundle }: Lines): Point[] {
  const height = (value: number): number => (isDrawable(value, log) ? (log ? Math.log10(value) : value) : Number.NaN);
  const points = Array.from(x, (position, k) => ({ x: position, y: height(y[k]) }));
  return thin(points, bundle ? MOST_POINTS_IN_BUNDLE : MOST_POINTS);
}

export function linesPanel(chart: Lines, { width, height }: Size, key: Key): PanelSpec {
  const range = rangeOf(chart);
  const whole = chart.curves.map((curve) => pointsOf(curve, chart));
  const drawn = extent(whole.map((points) => points.slice(1).map((point) => point.y)));
  const strokes = chart.curves.map(({ label, style }, k): Stroke => {
    if (style !== "events") return { label, points: clip(whole[k], range) };
    return { label, dots: true, points: whole[k].filter(({ y }) => holds(range, [y, y])) };
  });
  return {
    width,
    height,
    title: titleOf(chart.title, drawn && !holds(range, drawn) ? ["Some values are off the scale"] : [], width),
    encoding: {
      x: linearAxis(
        "x",
        chart.xLabel,
        chart.xRange ?? rounded(roomy(extent(chart.curves.map((curve) => curve.x))), 0.02),
        width,
      ),
      y: chart.log ? decadeAxis("y", chart.yLabel, range) : linearAxis("y", chart.yLabel, range, height),
    },
    layer: strokeLayers(strokes, key),
  };
}
