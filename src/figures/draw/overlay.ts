/** Tracks and markers on top of a heat map. */
import type { Marks, Range } from "../chart.ts";
import { clamp, holds } from "./ranges.ts";
import { GAP, type Point, pieces } from "./strokes.ts";
import { INK, type LayerSpec } from "./theme.ts";

const MARKERS = {
  dot: { shape: "circle", fill: "#e69f00", size: 5 },
  centre: { shape: "circle", fill: "white", size: 14 },
  birth: { shape: "triangle-up", fill: "#00c08b", size: 45 },
  split: { shape: "diamond", fill: "#56b4e9", size: 45 },
  merge: { shape: "triangle-down", fill: "#d55e00", size: 45 },
  prune: { shape: "square", fill: "#e69f00", size: 28 },
  renewal: { shape: "circle", fill: INK, size: 45 },
} as const satisfies Record<Exclude<Marks["kind"], "track">, object>;

/** The width in points that all tracks share, so that many of them do not hide the map. */
const TRACK_INK = 35;

/** Beyond this many, markers shrink. */
const UNCROWDED = 150;

/** `legend` are the markers to name under this panel. */
export function overlayLayers(
  overlay: readonly Marks[],
  view: { x: Range; y: Range },
  legend: readonly Marks[],
): LayerSpec[] {
  const pointsOf = ({ x, y }: Marks): Point[] =>
    Array.from(x, (_, k) => (holds(view.x, [x[k], x[k]]) && holds(view.y, [y[k], y[k]]) ? { x: x[k], y: y[k] } : GAP));
  const tracks = overlay
    .filter(({ kind }) => kind === "track")
    .flatMap((marks) => pieces({ label: marks.label, points: pointsOf(marks) }))
    .flatMap((points, piece) => points.map((point, order) => ({ ...point, piece, order })));
  const layers: LayerSpec[] = [
    {
      data: { values: tracks },
      mark: { type: "line", color: INK, strokeWidth: clamp(TRACK_INK / overlay.length, [0.25, 0.7]) },
      encoding: { detail: { field: "piece" }, order: { field: "order", type: "quantitative" } },
    },
  ];
  const named = new Map(
    [...legend, ...overlay].flatMap(({ kind, label }) => (kind === "track" ? [] : [[label, MARKERS[kind]]])),
  );
  if (named.size === 0) return layers;
  const count = overlay.reduce((total, { kind, x }) => total + (kind === "track" ? 0 : x.length), 0);
  const sizeOf = ({ label }: Marks): number => (named.get(label)?.size ?? 0) * clamp(UNCROWDED / count, [0.4, 1]);
  const markers = overlay
    .filter(({ kind }) => kind !== "track")
    .flatMap((marks) =>
      pointsOf(marks).flatMap((point) =>
        point === GAP ? [] : [{ ...point, label: marks.label, size: sizeOf(marks) }],
      ),
    );
  const by = (key: "shape" | "fill") =>
    ({
      field: "label",
      type: "nominal",
      scale: { type: "ordinal", domain: [...named.keys()], range: Array.from(named.values(), (marker) => marker[key]) },
      legend: legend.length > 0 ? ({ title: null, orient: "bottom", direction: "horizontal" } as const) : null,
    }) as const;
  const encoding = {
    shape: by("shape"),
    color: by("fill"),
    size: { field: "size", type: "quantitative", scale: null },
  };
  const mark = { type: "point", filled: true, stroke: INK, strokeWidth: 0.3, opacity: 1 } as const;
  return [...layers, { data: { values: markers }, mark, encoding } as LayerSpec];
}
