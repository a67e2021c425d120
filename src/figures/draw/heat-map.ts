import type { HeatMap, Marks, Range } from "../chart.ts";
import { numeral } from "../notation.ts";
import { type ColourScale, colourScaleFor } from "./colour-scale.ts";
import { isSymbol, linearAxis, tickLabels, titleOf } from "./frame.ts";
import { overlayLayers } from "./overlay.ts";
import { clamp, extent, holds, roomy, rounded, spanOf, widened } from "./ranges.ts";
import { rasterUrl } from "./raster.ts";
import { type LayerSpec, type PanelSpec, PIXELS_PER_POINT, type Size } from "./theme.ts";

/** What a map has in common with the others of its figure. */
export interface MapScales {
  readonly x: Range;
  readonly y: Range;
  readonly colours: ColourScale;
}

/** A plane keeps its true shape, unless it is more oblong than this. */
const MOST_OBLONG = 2.5;

/** A map fades under an overlay, unless its colours are pale already. */
const opacityOf = ({ overlay, isBare }: HeatMap): number => (overlay && !isBare ? 0.6 : 1);

function sharedBy<Value>(maps: readonly HeatMap[], key: keyof HeatMap, find: (alike: HeatMap[]) => Value): Value[] {
  const keys = new Set(maps.map((map) => map[key]));
  const found = new Map(Array.from(keys, (value) => [value, find(maps.filter((map) => map[key] === value))]));
  return maps.map((map) => found.get(map[key]) as Value);
}

export function shareScales(maps: readonly HeatMap[]): Map<HeatMap, MapScales> {
  const ends = ({ strips }: HeatMap): number[] => strips.flatMap(({ grid }) => [grid[0], grid[grid.length - 1]]);
  const x = sharedBy(maps, "xLabel", (alike) => roomy(extent(alike.map((map) => map.strips.map(({ at }) => at)))));
  const y = sharedBy(maps, "yLabel", (alike) => {
    // A periodic grid ends one cell short of its period.
    const points = Math.max(...alike.map(({ strips }) => strips[0].grid.length));
    return rounded(roomy(extent(alike.map(ends))), 1.001 / (points - 1));
  });
  const colours = sharedBy(maps, "quantity", colourScaleFor);
  return new Map(maps.map((map, k) => [map, { x: x[k], y: y[k], colours: colours[k] }]));
}

/** Vega draws a colour bar only for a mark that uses the scale, so this has one of no size. */
function colourBar(map: HeatMap, { range, scheme, reverse }: ColourScale, height: number): LayerSpec {
  const title = map.quantity;
  return {
    mark: { type: "square", size: 0, opacity: 1 },
    encoding: {
      fill: {
        field: "x",
        type: "quantitative",
        scale: { domain: [...range], scheme, reverse, nice: false, zero: false },
        legend: {
          title,
          // A lone letter on its side is easily taken for another.
          titleOrient: isSymbol(title) ? "top" : "right",
          titleLimit: height,
          gradientLength: isSymbol(title) ? height - 18 : height,
          gradientThickness: 10,
          gradientOpacity: opacityOf(map),
          tickCount: 5,
          labelExpr: tickLabels(range),
          offset: 10,
        },
      },
    },
  };
}

function clippingNote({ strips }: HeatMap, { range }: ColourScale): string[] {
  const values = extent(strips.map((strip) => strip.values));
  if (!values || holds(widened(range, 0.02), values)) return [];
  return [`Clipped: spans ${numeral(values[0], 2)} to ${numeral(values[1], 2)}`];
}

function fitted({ width, height }: Size, { x, y }: MapScales): Size {
  const shape = clamp(spanOf(y) / spanOf(x), [1 / MOST_OBLONG, MOST_OBLONG]);
  const tall = Math.round(Math.min(width * shape, 2 * height));
  return { width: Math.round(tall / shape), height: tall };
}

export function heatMapPanel(
  map: HeatMap,
  room: Size,
  scales: MapScales,
  hasBar: boolean,
  legend: readonly Marks[] = [],
): PanelSpec {
  const { x, y, colours } = scales;
  const { width, height } = map.isPlane && !map.isBare ? fitted(room, scales) : room;
  const url = rasterUrl(map, { x, y, width: PIXELS_PER_POINT * width, height: PIXELS_PER_POINT * height }, colours);
  const image: LayerSpec = {
    mark: { type: "image", aspect: false, opacity: opacityOf(map) },
    encoding: { x2: { field: "x2" }, y2: { field: "y2" }, url: { field: "url", type: "nominal" } },
  };
  return {
    width,
    height,
    title: titleOf(map.title, clippingNote(map, colours), width),
    data: { values: [{ x: x[0], x2: x[1], y: y[0], y2: y[1], url }] },
    encoding: { x: linearAxis("x", map.xLabel, x, width, false), y: linearAxis("y", map.yLabel, y, height, false) },
    layer: [
      image,
      ...(hasBar ? [colourBar(map, colours, height)] : []),
      ...(map.overlay ? overlayLayers(map.overlay, scales, legend) : []),
    ],
  };
}
