/** What the panels have in common: titles, axes and the legend of pens. */

import type { PositionFieldDef } from "vega-lite/types_unstable/channeldef.js";
import type { Encoding } from "vega-lite/types_unstable/encoding.js";
import type { TitleParams } from "vega-lite/types_unstable/title.js";
import type { Range } from "../chart.ts";
import { sizeOf, spanOf } from "./ranges.ts";
import { textWidth, wrap } from "./text.ts";
import { NOTE_SIZE, PANEL_TITLE_SIZE, type Pen } from "./theme.ts";

/** Pens by label, and how much room their legend has. Without a width there is no legend. */
export interface Key {
  readonly pens: ReadonlyMap<string, Pen>;
  readonly width?: number;
}

const MOST_TITLE_LINES = 3;
const POINTS_PER_TICK = 48;
const MOST_DECADE_TICKS = 8;
const SAMPLE_LENGTH = 30;

export function titleOf(text: string, notes: string[], width: number, size = PANEL_TITLE_SIZE): TitleParams<never> {
  const lines = wrap(text, size, width);
  return {
    text: [...lines.slice(0, MOST_TITLE_LINES - 1), lines.slice(MOST_TITLE_LINES - 1).join("")].filter(Boolean),
    ...(notes.length > 0 && { subtitle: notes.flatMap((note) => wrap(note, NOTE_SIZE, width)) }),
    fontSize: size,
    limit: width + 10,
    anchor: "start",
    frame: "group",
    offset: 6,
  };
}

export const isSymbol = (label: string): boolean => /^.[₀-₉]*$/.test(label);

export const tickLabels = (range: Range): string => `tick(datum.value, ${sizeOf(range)})`;

export function linearAxis(
  field: string,
  title: string,
  range: Range,
  length: number,
  grid = true,
): PositionFieldDef<string> {
  const tickCount = Math.max(3, Math.round(length / POINTS_PER_TICK));
  return {
    field,
    type: "quantitative",
    scale: { domain: [...range], nice: false, zero: false },
    axis: {
      title,
      grid,
      tickCount,
      labelExpr: tickLabels(range),
      labelSeparation: 6,
      titleLimit: length + 40,
      ...(field === "y" && isSymbol(title) && { titleAngle: 0, titleAlign: "right", titleBaseline: "middle" }),
    },
  };
}

/** For values that are given as their logarithms. */
export function decadeAxis(field: string, title: string, range: Range): PositionFieldDef<string> {
  const stride = Math.ceil(spanOf(range) / MOST_DECADE_TICKS);
  const exponents = Array.from({ length: spanOf(range) + 1 }, (_, k) => range[0] + k);
  const values = exponents.filter((exponent) => exponent % stride === 0);
  return { ...linearAxis(field, title, range, 0), axis: { title, values, labelExpr: "powerOfTen(datum.value)" } };
}

function legendColumns(labels: readonly string[], width: number): number {
  const widths = labels.map((label) => textWidth(label, 11) + SAMPLE_LENGTH + 20);
  const fitsOneRow = widths.reduce((total, entry) => total + entry, 0) <= width + 20;
  return fitsOneRow ? labels.length : Math.max(1, Math.floor(width / Math.max(...widths)));
}

/** Draws each datum with the pen of its `label`. */
export function penEncoding({ pens, width }: Key): Encoding<string> {
  const domain = [...pens.keys()];
  const legend = width && {
    title: null,
    orient: "bottom" as const,
    direction: "horizontal" as const,
    columns: legendColumns(domain, width),
    labelLimit: Math.max(width, 300),
    symbolType: "stroke",
    symbolSize: SAMPLE_LENGTH ** 2,
    symbolLimit: 0,
    clipHeight: 12,
    columnPadding: 16,
    offset: 10,
  };
  const by = <Value>(pick: (pen: Pen) => Value) =>
    ({
      field: "label",
      type: "ordinal",
      scale: { type: "ordinal", domain, range: Array.from(pens.values(), pick) },
      legend: legend || null,
    }) as const;
  return { stroke: by((pen) => pen.colour), strokeDash: by((pen) => pen.dash), strokeWidth: by((pen) => pen.width) };
}
