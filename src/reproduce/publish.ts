/** Draws the paper's figures, and an index that sets our numbers beside the paper's. */
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readRun } from "../figures/data/run.ts";
import { type Content, html } from "../figures/page/html.ts";
import { notice, page, picture, table } from "../figures/page/page.ts";
import { doubts, resultsTable } from "../figures/page/report.ts";
import { type Picture, saveFigure } from "../figures/save.ts";
import { CONFIG_FILE } from "../output/folder.ts";
import { makeFolder } from "../support/make-folder.ts";
import { counterpartOf, REDUCED, type Runs } from "./counterpart.ts";
import { findingText } from "./findings.ts";
import { hasBegun, type Request, type Task } from "./plan.ts";
import type { FigureEntry } from "./programme.ts";

const INTRODUCTION = html`<p>Counterparts of the figures of J. Bruna, B. Peherstorfer and E. Vanden-Eijnden,
<i>Neural Galerkin Schemes with Active Learning for High-Dimensional Evolution Equations</i>, J. Comput. Phys. 496 (2024),
numbered as they appear there. The paper's error e_ℓ2 takes no square root: its 10⁻⁴ is a relative error of 10⁻².
Where the paper gives no number, the tables have the gist of what it reports.</p>\n`;

function readTasks(tasks: readonly Task[]): Runs {
  const begun = tasks.filter((task) => hasBegun(task) && existsSync(join(task.folder, CONFIG_FILE)));
  return new Map(begun.map(({ id, label, folder, place }) => [id, { ...readRun(folder, place), label }]));
}

function section({ number, title, findings = [] }: FigureEntry, drawn: Picture | undefined, runs: Runs): Content {
  const heading = html`<h2>Figure ${number}. ${title}</h2>\n`;
  if (!drawn) return [heading, html`<p>Not run.</p>\n`];
  const rows = findings.map((finding) => [finding.quantity, findingText(finding, runs), finding.paper ?? "not stated"]);
  const link = (type: string): Content => html`<a href="figures/${drawn.name}.${type}">${type.toUpperCase()}</a>`;
  return [
    heading,
    picture(drawn),
    rows.length > 0 && table(["Quantity", "ngal", "The paper"], rows),
    html`<p>${link("svg")} · ${link("png")}</p>\n`,
  ];
}

function runsSection(runs: Runs): Content {
  const named = Array.from(runs, ([id, run]) => ({ ...run, label: id }));
  const measures = ["Relative L2 error over the run", "Average error of the mean", "Unknowns", "Seconds"] as const;
  return [html`<h2>The runs</h2>\n`, resultsTable(named, ["Status", ...measures, "Backend"]), doubts(named)];
}

export async function publish(
  entries: readonly FigureEntry[],
  tasks: readonly Task[],
  { out, quick }: Request,
): Promise<{ count: number; index: string }> {
  const runs = readTasks(tasks);
  const pictures: (Picture | undefined)[] = [];
  for (const entry of entries) {
    const figure = counterpartOf(entry, runs, quick);
    pictures.push(figure && (await saveFigure(figure, join(out, "figures"))));
  }
  const body = [
    quick && notice(`${REDUCED} The numbers below say little about the method's accuracy.`),
    INTRODUCTION,
    entries.map((entry, k) => section(entry, pictures[k], runs)),
    runsSection(runs),
  ];
  const index = join(out, "index.html");
  makeFolder(out);
  writeFileSync(index, page(`The paper's figures, redrawn by ngal${quick ? " (reduced)" : ""}`, body));
  return { count: pictures.filter(Boolean).length, index };
}
