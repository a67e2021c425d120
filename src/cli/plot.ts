import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { CONFIG_FILE, contentsOf } from "../output/folder.ts";
import { requireFolder } from "../run/job.ts";
import { counted, say } from "../run/wording.ts";
import { InputError } from "../support/errors.ts";

const isRun = (folder: string): boolean => existsSync(join(folder, CONFIG_FILE));

/** A folder of runs, such as a sweep's, stands for all of them. */
function runsIn(folder: string): string[] {
  requireFolder(folder);
  if (isRun(folder)) return [folder];
  const names = contentsOf(folder).sort(new Intl.Collator("en", { numeric: true }).compare);
  const members = names.map((name) => join(folder, name)).filter(isRun);
  if (members.length > 0) return members;
  throw new InputError(`there is no run at ${folder}: neither it nor a folder in it has a ${CONFIG_FILE}`);
}

export async function plot(runs: string[], options: { out?: string; quiet?: boolean }): Promise<void> {
  const folders = new Map(runs.flatMap(runsIn).map((folder) => [resolve(folder), folder]));
  const out = options.out ?? join(runs[0], "figures");
  // Refuses a file in the folder's place.
  contentsOf(out);
  const { plotRuns } = await import("../figures/plot.ts");
  const { count, report } = await plotRuns([...folders.values()], out);
  if (options.quiet) return;
  say(`${count > 0 ? `Drew ${counted(count, "figure")} as SVG and PNG` : "Nothing to draw yet"}; see ${report}`);
}
