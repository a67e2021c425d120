import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeFolder } from "../support/make-folder.ts";
import { readRuns } from "./data/run.ts";
import { galleryOf } from "./gallery/gallery.ts";
import { reportPage } from "./page/report.ts";
import { type Picture, saveFigure } from "./save.ts";

/** Draws the runs in `folders` on shared axes. */
export async function plotRuns(folders: readonly string[], out: string): Promise<{ count: number; report: string }> {
  const runs = readRuns(folders);
  const figures = galleryOf(runs);
  makeFolder(out);
  const pictures: Picture[] = [];
  for (const figure of figures) pictures.push(await saveFigure(figure, out));
  const report = join(out, "report.html");
  writeFileSync(report, reportPage(runs, pictures));
  return { count: pictures.length, report };
}
