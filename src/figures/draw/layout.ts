/** Sets a figure's panels in a grid, and decides which of them carry a legend or a colour bar. */
import type { TopLevelSpec } from "vega-lite";
import { type Blank, blank, type Chart, type Figure, hasData } from "../chart.ts";
import { titleOf } from "./frame.ts";
import { heatMapPanel, type MapScales, shareScales } from "./heat-map.ts";
import { linesPanel } from "./lines.ts";
import { pathsPanel } from "./paths.ts";
import { type PanelSpec, type Pen, penOf, type Size, THEME, TITLE_SIZE } from "./theme.ts";

/** By the number of columns. */
const SIZES: readonly Size[] = [
  { width: 420, height: 260 },
  { width: 300, height: 210 },
  { width: 240, height: 190 },
  { width: 180, height: 145 },
  { width: 155, height: 130 },
];
/** About what an axis and the spacing add to a panel's width. */
const MARGIN = 60;

function blankPanel({ title, text }: Blank, size: Size): PanelSpec {
  return {
    ...size,
    title: titleOf(title, [], size.width),
    view: text ? {} : { stroke: null },
    data: { values: [{ text }] },
    mark: { type: "text", limit: size.width },
    encoding: { text: { field: "text" } },
  };
}

function pensOf(chart: Chart): Map<string, Pen> {
  const entries = chart.kind === "lines" ? chart.curves : chart.kind === "paths" ? chart.paths : [];
  return new Map(entries.map(({ label, style }) => [label, penOf(style, isBundle(chart))]));
}

const isBundle = (chart: Chart): boolean => chart.kind === "lines" && chart.bundle === true;

/** The pens of one legend for the whole figure, if several panels have curves and one of them has all. */
function commonPens(panels: readonly Chart[]): Map<string, Pen> | undefined {
  const all = panels.map(pensOf).filter((pens) => pens.size > 0);
  if (all.length < 2 || panels.some(isBundle)) return undefined;
  const labels = new Set(all.flatMap((pens) => [...pens.keys()]));
  return all.find((pens) => pens.size === labels.size);
}

export function figureSpec(figure: Figure): TopLevelSpec {
  const panels = figure.panels.map((chart) =>
    chart.kind === "blank" || hasData(chart) ? chart : blank(chart.title, "no data"),
  );
  const columns = Math.min(figure.columns, panels.length);
  const size = SIZES[Math.min(columns, SIZES.length) - 1];
  const width = columns * (size.width + MARGIN) - MARGIN;
  const scales = shareScales(panels.filter((chart) => chart.kind === "map"));
  const common = commonPens(panels);
  // Markers are named once, at the bottom left.
  const marks = panels.flatMap((chart) => (chart.kind === "map" && chart.overlay) || []);
  const corner = columns * Math.floor((panels.length - 1) / columns);

  const panelSpec = (chart: Chart, index: number): PanelSpec => {
    if (chart.kind === "blank") return blankPanel(chart, size);
    if (chart.kind === "map") {
      const next = (index + 1) % columns > 0 ? panels[index + 1] : undefined;
      const hasBar = !chart.isBare && !(next?.kind === "map" && next.quantity === chart.quantity);
      return heatMapPanel(chart, size, scales.get(chart) as MapScales, hasBar, index === corner ? marks : []);
    }
    const pens = common ?? pensOf(chart);
    const isNamed = !isBundle(chart) && !(pens.size === 1 && pens.has(figure.subject ?? ""));
    const key = { pens, width: isNamed ? (common ? width : size.width) : undefined };
    // Paths have their axes within the panel.
    return chart.kind === "lines" ? linesPanel(chart, size, key) : pathsPanel(chart, size.width + MARGIN, key);
  };
  const pen = common ? "shared" : "independent";
  return {
    config: THEME,
    title: { ...titleOf(figure.title, [...figure.notes], width, TITLE_SIZE), frame: "bounds", offset: 14 },
    columns,
    align: "each",
    concat: panels.map(panelSpec),
    resolve: {
      scale: {
        fill: "independent",
        color: "independent",
        shape: "independent",
        size: "independent",
        stroke: pen,
        strokeDash: pen,
        strokeWidth: pen,
      },
    },
  };
}
