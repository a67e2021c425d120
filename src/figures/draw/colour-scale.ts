import { scheme } from "vega";
import type { HeatMap, Range } from "../chart.ts";
import { extent, holds, median, roomy, rounded, sizeOf, widened } from "./ranges.ts";

export interface ColourScale {
  readonly range: Range;
  readonly scheme: "viridis" | "redblue" | "rainbow" | "blues";
  readonly reverse: boolean;
}

/** Data count as signed once the lesser sign reaches this share of the greater. */
const SIGNED_SHARE = 0.1;
/** Times at which a solution is this many times its usual size are a blow-up. */
const BLOW_UP = 100;

const hasBothSigns = (range: Range): boolean => Math.min(-range[0], range[1]) > SIGNED_SHARE * sizeOf(range);

function usualRange({ strips, isPlane }: HeatMap): Range | undefined {
  const ranges = strips.map(({ values }) => extent([values])).filter((range) => range !== undefined);
  if (isPlane || ranges.length === 0) return extent(ranges);
  const limit = BLOW_UP * Math.max(sizeOf(ranges[0]), median(ranges.map(sizeOf)));
  return extent(ranges.filter((range) => limit === 0 || sizeOf(range) <= limit));
}

const rangesOf = (maps: readonly HeatMap[]): Range[] => maps.map(usualRange).filter((range) => range !== undefined);

/** The references' range, unless it is mere round-off beside what every run starts from. */
function anchorOf(maps: readonly HeatMap[]): Range | undefined {
  const anchor = extent(rangesOf(maps.filter((map) => map.isReference)));
  const starts = maps.filter((map) => !map.isReference).map(({ strips }) => extent([strips[0].values]));
  const isRoundOff =
    anchor && starts.length > 0 && starts.every((start) => start && sizeOf(anchor) < 1e-6 * sizeOf(start));
  return isRoundOff ? undefined : anchor;
}

/** One scale for all the maps. It holds the references, and every other map that does not stray far from them. */
export function colourScaleFor(maps: readonly HeatMap[]): ColourScale {
  if (maps[0].isPhase) return { range: [-Math.PI, Math.PI], scheme: "rainbow", reverse: false };
  const anchor = anchorOf(maps);
  const near = rangesOf(maps).filter((range) => !anchor || holds(widened(anchor, 0.25), range));
  const range = rounded(roomy(extent(near)), 0.02);
  const size = sizeOf(range);
  if (maps[0].isBare) return { range: [0, size], scheme: "blues", reverse: false };
  if (hasBothSigns(anchor ?? range) || maps.some((map) => map.isSigned))
    return { range: [-size, size], scheme: "redblue", reverse: true };
  return { range, scheme: "viridis", reverse: false };
}

/** `count` colours from the low end of the scale to the high, each as red, green and blue. */
export function paletteOf(scale: ColourScale, count: number): number[][] {
  const colourAt: (share: number) => string = scheme(scale.scheme);
  const palette = Array.from({ length: count }, (_, k) => (colourAt(k / (count - 1)).match(/\d+/g) ?? []).map(Number));
  return scale.reverse ? palette.reverse() : palette;
}
