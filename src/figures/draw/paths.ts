/** Paths in three dimensions, in an orthographic view of a cube with a grid on its three far walls. */
import { scale } from "vega";
import type { Path, Paths, Range } from "../chart.ts";
import { numeral } from "../notation.ts";
import { spread } from "../spread.ts";
import { type Key, titleOf } from "./frame.ts";
import { clamp, extent, holds, roomy, spanOf, widened } from "./ranges.ts";
import { GAP, type Point, type Stroke, strokeLayers } from "./strokes.ts";
import { FAINT, INK, type LayerSpec, type PanelSpec } from "./theme.ts";

/** A place in the unit cube. */
type Place = readonly number[];

const [AZIMUTH, ELEVATION] = [0.6, 0.42];
const AXES = [0, 1, 2];
/** The corner that is furthest from the eye. */
const FAR: Place = [0, 1, 0];
/** For each axis: a place on the edge that bears its ticks, and the way out from that edge on the page. */
const EDGES = [
  { place: [0, 0, 0], outward: { x: -0.55, y: -0.83 } },
  { place: [1, 0, 0], outward: { x: 0.85, y: -0.52 } },
  { place: [0, 0, 0], outward: { x: -1, y: 0 } },
];
const [TICK_GAP, LABEL_GAP] = [0.09, 0.26];
const PAGE = { x: [-0.3, 1.5], y: [-0.42, 1.28] };
/** Around the reference, as a share of its extent. */
const ROOM = 0.15;
const MOST_POINTS = 2000;

function project([x, y, z]: Place): Point {
  const depth = y * Math.cos(AZIMUTH) - x * Math.sin(AZIMUTH);
  return { x: x * Math.cos(AZIMUTH) + y * Math.sin(AZIMUTH), y: z * Math.cos(ELEVATION) + depth * Math.sin(ELEVATION) };
}

const shareOf = (value: number, range: Range): number => (value - range[0]) / spanOf(range);

function along(axis: number, place: Place, colour: string): object {
  const end = project(place.with(axis, 1));
  return { ...project(place.with(axis, 0)), x2: end.x, y2: end.y, colour };
}

/** An edge is foreshortened, and has room for three labels. */
function ticksOf(range: Range): number[] {
  const ticks: number[] = scale("linear")().domain(range).ticks(4);
  return ticks.length > 3 ? ticks.filter((_, k) => k % 2 === ticks.length % 2) : ticks;
}

function cubeLayers(labels: readonly string[], ranges: readonly Range[]): LayerSpec[] {
  const ticks = ranges.map(ticksOf);
  const levels = (axis: number): number[] => ticks[axis].map((tick) => shareOf(tick, ranges[axis]));
  const grid = AXES.flatMap((axis) =>
    AXES.filter((other) => other !== axis).flatMap((other) =>
      [0, 1, ...levels(other)].map((level) => along(axis, FAR.with(other, level), FAINT)),
    ),
  );
  const texts = EDGES.flatMap(({ place, outward }, axis) => {
    const beside = (level: number, gap: number, text: string): object => {
      const { x, y } = project(place.with(axis, level));
      return { x: x + gap * outward.x, y: y + gap * outward.y, text };
    };
    // Near a corner, a label would run into the next edge's.
    const marks = levels(axis).flatMap((level, k) =>
      Math.abs(level - 0.5) < 0.46 ? [beside(level, TICK_GAP, numeral(ticks[axis][k]))] : [],
    );
    return [...marks, beside(0.5, LABEL_GAP, labels[axis])];
  });
  return [
    {
      data: { values: [...grid, ...EDGES.map(({ place }, axis) => along(axis, place, INK))] },
      mark: "rule",
      encoding: { x2: { field: "x2" }, y2: { field: "y2" }, color: { field: "colour", type: "nominal", scale: null } },
    },
    { data: { values: texts }, mark: "text", encoding: { text: { field: "text" } } },
  ];
}

const isInside = (place: Place): boolean => place.every((share) => share >= 0 && share <= 1);

/** Where the way from `inner` to `outer` meets the cube's surface. */
function exit(inner: Place, outer: Place): Place {
  const shares = AXES.map((axis) => (clamp(outer[axis], [0, 1]) - inner[axis]) / (outer[axis] - inner[axis]));
  const share = Math.min(...shares.filter(Number.isFinite));
  return inner.map((value, axis) => value + share * (outer[axis] - value));
}

/** A path is cut where it is outside the cube, since it would seem to be somewhere within. */
function strokeOf({ label, coordinates }: Path, ranges: readonly Range[]): Stroke {
  const all = Array.from(coordinates[0], (_, k) => coordinates.map((values, axis) => shareOf(values[k], ranges[axis])));
  const places = spread(all, MOST_POINTS);
  const points = places.flatMap((place, k) => {
    if (isInside(place)) return [project(place)];
    const towards = (other?: Place): Point[] => (other && isInside(other) ? [project(exit(other, place))] : []);
    return [...towards(places[k - 1]), GAP, ...towards(places[k + 1])];
  });
  return { label, points };
}

export function pathsPanel({ title, labels, paths }: Paths, width: number, key: Key): PanelSpec {
  const references = paths.filter(({ style }) => style === "reference");
  const rangeOf = (some: readonly Path[], axis: number): Range | undefined =>
    extent(some.map(({ coordinates }) => coordinates[axis]));
  const ranges = AXES.map((axis) => widened(roomy(rangeOf(references, axis) ?? rangeOf(paths, axis)), ROOM));
  const strokes = paths.map((path) => strokeOf(path, ranges));
  const isCut = ranges.some((range, axis) => !holds(range, rangeOf(paths, axis) ?? range));
  const start: LayerSpec = {
    data: { values: strokes[0].points.slice(0, 1) },
    mark: { type: "circle", size: 45, color: INK, opacity: 1 },
  };
  const onPage = (field: "x" | "y") =>
    ({ field, type: "quantitative", scale: { domain: PAGE[field], nice: false }, axis: null }) as const;
  return {
    width,
    height: (width * (PAGE.y[1] - PAGE.y[0])) / (PAGE.x[1] - PAGE.x[0]),
    view: { stroke: null },
    title: titleOf(title, isCut ? ["A path leaves the box"] : [], width),
    encoding: { x: onPage("x"), y: onPage("y") },
    layer: [...cubeLayers(labels, ranges), ...strokeLayers(strokes, key), start],
  };
}
