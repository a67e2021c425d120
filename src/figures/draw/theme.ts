/** The look of all figures. */
import type { Config, TopLevelSpec } from "vega-lite";
import type { Style } from "../chart.ts";

export const FONT = "DejaVu Sans";
export const INK = "#222";
export const FAINT = "#e4e4e4";
export const PIXELS_PER_POINT = 2;

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** One panel of a figure, in Vega-Lite. */
export type PanelSpec = Extract<TopLevelSpec, { concat: unknown }>["concat"][number];
export type LayerSpec = Extract<PanelSpec, { layer: unknown }>["layer"][number];

export interface Pen {
  readonly colour: string;
  readonly dash: number[];
  readonly width: number;
}

/** Okabe and Ito's colours, without the yellow. As 7 and 5 have no common factor, 35 runs each get a pen of their own. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const SOLID = [1, 0];
const DASHES = [SOLID, [6, 3], [2, 2], [8, 2, 2, 2], [12, 3]];

export function penOf(style: Style, thin = false): Pen {
  // Broad and pale, so that it still shows under a run that matches it.
  if (style === "reference") return { colour: "#bbbbbb", dash: SOLID, width: 4.5 };
  if (style === "estimate") return { colour: "#000000", dash: [1.5, 2.5], width: 1.5 };
  if (style === "events") return { colour: COLOURS[1], dash: [3, 6], width: 3 };
  const colour = COLOURS[style % COLOURS.length];
  return thin ? { colour, dash: SOLID, width: 1 } : { colour, dash: DASHES[style % DASHES.length], width: 1.7 };
}

export const TITLE_SIZE = 14;
export const NOTE_SIZE = 11;
export const PANEL_TITLE_SIZE = 12;

const LETTERING = { labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal", labelColor: INK } as const;

export const THEME: Config = {
  font: `${FONT}, Verdana, sans-serif`,
  background: "white",
  padding: 12,
  aria: false,
  view: { stroke: FAINT },
  axis: { ...LETTERING, titleColor: INK, domainColor: INK, tickColor: INK, gridColor: FAINT },
  axisX: { labelFlush: false },
  // A label that stood out above its panel would push the title out of line with its neighbours'.
  axisY: { labelFlush: 6, titlePadding: 8 },
  legend: { ...LETTERING, titleColor: INK },
  title: { color: INK, fontWeight: "normal", subtitleColor: "#a33c00", subtitleFontSize: NOTE_SIZE },
  text: { color: INK, fontSize: 11 },
  line: { strokeJoin: "round" },
  concat: { spacing: 20 },
};
