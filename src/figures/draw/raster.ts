/** A heat map's pixels. One image in place of a rectangle for each cell keeps the SVG small and quick. */
import type { HeatMap, Range, Strip } from "../chart.ts";
import { type ColourScale, paletteOf } from "./colour-scale.ts";
import { encodePng } from "./png.ts";
import { clamp, extent, sizeOf, spanOf } from "./ranges.ts";

export interface Window {
  readonly x: Range;
  readonly y: Range;
  /** In pixels. */
  readonly width: number;
  readonly height: number;
}

const SHADES = 255;
const NO_DATA = [200, 200, 200];
/** A strip that has fallen to this share of its peak at its end is taken to be zero beyond. */
const DECAYED = 0.01;

const centres = (range: Range, count: number): number[] =>
  Array.from({ length: count }, (_, k) => range[0] + ((k + 0.5) / count) * spanOf(range));

/** Where ascending `targets` lie in `grid`, as fractional indices; ±Infinity more than a cell beyond its ends. */
function locate(grid: ArrayLike<number>, targets: readonly number[]): number[] {
  const last = grid.length - 1;
  if (last === 0) return targets.map(() => 0);
  let cell = 0;
  return targets.map((target) => {
    while (cell < last - 1 && grid[cell + 1] < target) cell++;
    const place = cell + (target - grid[cell]) / (grid[cell + 1] - grid[cell]);
    return place < -1 || place > last + 1.01 ? place * Number.POSITIVE_INFINITY : clamp(place, [0, last]);
  });
}

type Blend = (from: number, to: number, share: number) => number;

/** Beside a gap, as at the edge of a shape, the nearer value holds. */
const straight: Blend = (from, to, share) =>
  share > 0 && Number.isFinite(from + to) ? from + share * (to - from) : share < 0.5 ? from : to;

const wrapAngle = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

const shorterArc: Blend = (from, to, share) => wrapAngle(from + straight(0, wrapAngle(to - from), share));

function sampleStrip({ grid, values }: Strip, targets: readonly number[], blend: Blend): number[] {
  const negligible = DECAYED * sizeOf(extent([values]) ?? [0, 0]);
  return locate(grid, targets).map((place) => {
    if (Number.isFinite(place)) return blend(values[Math.floor(place)], values[Math.ceil(place)], place % 1);
    return Math.abs(values[place < 0 ? 0 : values.length - 1]) <= negligible ? 0 : Number.NaN;
  });
}

/** Values by column, each from the bottom up. Times are not blended, which would show a moving packet twice. */
export function sampleMap({ strips, isPlane, isPhase }: HeatMap, window: Window): number[][] {
  const blend = isPhase ? shorterArc : straight;
  const heights = centres(window.y, window.height);
  const sampled: number[][] = [];
  const stripAt = (index: number): number[] => (sampled[index] ??= sampleStrip(strips[index], heights, blend));
  const positions = strips.map((strip) => strip.at);
  const widths = centres(window.x, window.width);
  const peak = sizeOf(extent(isPlane ? strips.map((strip) => strip.values) : []) ?? [0, 0]);
  const beyond = (index: number): number[] =>
    stripAt(index).map((value) => (isPlane && Math.abs(value) <= DECAYED * peak ? 0 : Number.NaN));
  return locate(positions, widths).map((place, k) => {
    if (!Number.isFinite(place)) return beyond(place < 0 ? 0 : strips.length - 1);
    // A run that got no further than its start fills only a sliver beside longer ones.
    if (strips.length === 1 && Math.abs(widths[k] - positions[0]) > 0.02 * spanOf(window.x)) return beyond(0);
    if (!isPlane) return stripAt(Math.round(place));
    const next = stripAt(Math.ceil(place));
    return stripAt(Math.floor(place)).map((value, row) => blend(value, next[row], place % 1));
  });
}

export function rasterUrl(map: HeatMap, window: Window, scale: ColourScale): string {
  const { width, height } = window;
  const [low, span] = [scale.range[0], spanOf(scale.range)];
  const pixels = new Uint8Array(width * height);
  for (const [x, values] of sampleMap(map, window).entries()) {
    for (let y = 0; y < height; y++) {
      const shade = Math.round(Math.min(1, Math.max(0, (values[y] - low) / span)) * (SHADES - 1));
      pixels[(height - 1 - y) * width + x] = Number.isNaN(shade) ? SHADES : shade;
    }
  }
  return `data:image/png;base64,${encodePng(pixels, width, [...paletteOf(scale, SHADES), NO_DATA]).toString("base64")}`;
}
