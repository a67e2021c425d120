import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeFolder } from "../support/make-folder.ts";
import type { Figure } from "./chart.ts";
import { toPng, toSvg } from "./draw/render.ts";

/** A figure that has been drawn. */
export interface Picture extends Pick<Figure, "name" | "title" | "caption"> {
  readonly svg: string;
}

/** Writes NAME.svg and NAME.png. */
export async function saveFigure(figure: Figure, folder: string): Promise<Picture> {
  const { name, title, caption } = figure;
  const svg = await toSvg(figure);
  makeFolder(folder);
  writeFileSync(join(folder, `${name}.svg`), svg);
  writeFileSync(join(folder, `${name}.png`), toPng(svg));
  return { name, title, caption, svg };
}
