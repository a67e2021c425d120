/** Curves as Vega-Lite layers: broken at their gaps, and thinned to what the eye can tell apart. */
import type { Range } from "../chart.ts";
import { type Key, penEncoding } from "./frame.ts";
import { holds } from "./ranges.ts";
import type { LayerSpec } from "./theme.ts";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Stroke {
  readonly label: string;
  readonly points: readonly Point[];
  readonly dots?: boolean;
}

export const GAP: Point = { x: Number.NaN, y: Number.NaN };

/** Keeps the ends, and the lowest and the highest point of each stretch, so that no spike is lost. */
export function thin(points: readonly Point[], most: number): Point[] {
  if (points.length <= most) return [...points];
  const stretch = Math.ceil((2 * points.length) / most);
  const kept = new Set([0, points.length - 1]);
  for (let start = 0; start < points.length; start += stretch) {
    let [lowest, highest] = [start, start];
    for (let k = start; k < Math.min(points.length, start + stretch); k++) {
      if (Number.isNaN(points[lowest].y) || points[k].y < points[lowest].y) lowest = k;
      if (Number.isNaN(points[highest].y) || points[k].y > points[highest].y) highest = k;
    }
    kept.add(lowest).add(highest);
  }
  return [...kept].sort((a, b) => a - b).map((k) => points[k]);
}

/**
 * Ends a line where it leaves `range`, and takes it up where it returns. A clip path would do the same, but resvg
 * aborts the process on one whose content lies wholly outside the picture.
 */
export function clip(points: readonly Point[], range: Range): Point[] {
  return points.flatMap((point, k) => {
    const before = points[k - 1] ?? point;
    const edges = before.y < point.y ? range : range.toReversed();
    const crossings = edges
      .filter((edge) => Math.sign(before.y - edge) * Math.sign(point.y - edge) < 0)
      .map((y) => ({ x: before.x + ((y - before.y) / (point.y - before.y)) * (point.x - before.x), y }));
    return [...crossings, holds(range, [point.y, point.y]) ? point : GAP];
  });
}

export function pieces({ points, dots }: Stroke): Point[][] {
  const found: Point[][] = [[]];
  for (const point of points) {
    const isGap = !Number.isFinite(point.x + point.y);
    if (!isGap) found[found.length - 1].push(point);
    if (isGap || dots) found.push([]);
  }
  return found.filter((piece) => piece.length > 0);
}

/** Later strokes lie on top. A point with no neighbour becomes a dot. */
export function strokeLayers(strokes: readonly Stroke[], key: Key): LayerSpec[] {
  const all = strokes.flatMap((stroke) => pieces(stroke).map((points) => ({ label: stroke.label, points })));
  const lines = all
    .filter(({ points }) => points.length > 1)
    .flatMap(({ label, points }, piece) => points.map((point, order) => ({ ...point, label, piece, order })));
  // A lone value of a broad pen still shows under a run that matches it.
  const dotSize = (label: string): number => Math.max(14, 5 * (key.pens.get(label)?.width ?? 0) ** 2);
  const dots = all
    .filter(({ points }) => points.length === 1)
    .map(({ label, points }) => ({ ...points[0], colour: key.pens.get(label)?.colour, size: dotSize(label) }));
  const lineLayer: LayerSpec = {
    data: { values: lines },
    mark: "line",
    encoding: { ...penEncoding(key), detail: { field: "piece" }, order: { field: "order", type: "quantitative" } },
  };
  const dotLayer: LayerSpec = {
    data: { values: dots },
    mark: { type: "circle", opacity: 1 },
    encoding: {
      fill: { field: "colour", type: "nominal", scale: null },
      size: { field: "size", type: "quantitative", scale: null },
    },
  };
  return dots.length > 0 ? [lineLayer, dotLayer] : [lineLayer];
}
