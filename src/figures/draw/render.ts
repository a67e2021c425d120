/** A figure to SVG, and SVG to PNG. The font comes with the package, so a bare server draws the same picture. */
import { createRequire } from "node:module";
import { Resvg } from "@resvg/resvg-js";
import * as vega from "vega";
import { compile } from "vega-lite";
import type { Figure } from "../chart.ts";
import { powerOfTen, tick } from "../notation.ts";
import { figureSpec } from "./layout.ts";
import { textWidth } from "./text.ts";
import { FONT, PIXELS_PER_POINT } from "./theme.ts";

interface TextItem {
  readonly fontSize?: number;
  readonly limit?: number;
}

/** Vega exports this hook, but its type declarations do not. */
const { textMetrics } = vega as unknown as { textMetrics: { width(item: TextItem, text: unknown): number } };

textMetrics.width = (item, text) => {
  // Vega asks both to lay text out and to cut it to its limit, which it does to whatever is not narrower.
  return Math.min(textWidth(String(text ?? ""), item.fontSize ?? 11), item.limit || Number.POSITIVE_INFINITY);
};
vega.expressionFunction("tick", tick);
vega.expressionFunction("powerOfTen", powerOfTen);

/** XML has no way to write these, not even escaped. */
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export async function toSvg(figure: Figure): Promise<string> {
  const view = new vega.View(vega.parse(compile(figureSpec(figure)).spec), { renderer: "none" });
  try {
    return (await view.toSVG()).replace(NOT_XML, "\ufffd");
  } finally {
    view.finalize();
  }
}

export function toPng(svg: string): Buffer {
  const fontFiles = [createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")];
  const font = { fontFiles, loadSystemFonts: false, defaultFontFamily: FONT };
  return new Resvg(svg, { font, fitTo: { mode: "zoom", value: PIXELS_PER_POINT } }).render().asPng();
}
