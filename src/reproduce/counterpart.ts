/** A figure of the paper, from whichever of its runs there are. */
import { blank, type Chart, type Figure } from "../figures/chart.ts";
import { furthest, type Run, shortfallNotes } from "../figures/data/run.ts";
import { basis, ends, fieldMap, overPeaks } from "../figures/panels/fields.ts";
import { entropy, errors, meanPaths, parameters } from "../figures/panels/histories.ts";
import type { FigureEntry, PanelEntry } from "./programme.ts";

/** By id. */
export type Runs = ReadonlyMap<string, Run>;

export const REDUCED = "Reduced runs (--quick), with cheaper settings than the paper's.";

const present = (ids: Iterable<string>, runs: Runs): Run[] => [...ids].flatMap((id) => runs.get(id) ?? []);

function chartOf(entry: PanelEntry, runs: Run[], axis?: number): Chart {
  const { title } = entry;
  if (runs.length === 0) return blank(title, "not run");
  const run = furthest(runs);
  switch (entry.draw) {
    case "map":
      return fieldMap(title, run, { ...entry, axis });
    case "shape":
      return overPeaks(fieldMap(title, run, { ...entry, axis }));
    case "ends":
      return ends(title, run, { ...entry, axis });
    case "basis":
      return basis(title, run);
    case "parameters":
      return parameters(title, run, entry.group);
    case "errors":
      return errors(title, runs, entry.column);
    case "entropy":
      return entropy(title, runs);
    case "paths":
      return meanPaths(title, runs, entry.axes);
  }
}

/** Undefined if none of its runs has begun. */
export function counterpartOf(entry: FigureEntry, runs: Runs, quick = false): Figure | undefined {
  const used = present(new Set(entry.panels.flatMap((panel) => panel.runs)), runs);
  if (used.length === 0) return undefined;
  const panels = entry.panels.flatMap((panel) => {
    const axes = ["axis" in panel ? panel.axis : undefined].flat();
    return axes.map((axis) => chartOf(panel, present(panel.runs, runs), axis));
  });
  // In a figure of two experiments, labels alone would not say which run is meant.
  const isAmbiguous = new Set(used.map((run) => run.label)).size < used.length;
  const named = used.map((run) => (isAmbiguous ? { ...run, label: `${run.label} (${run.loaded.config.name})` } : run));
  return {
    name: `figure-${String(entry.number).padStart(2, "0")}-${entry.name}`,
    title: entry.title,
    notes: [...(quick ? [REDUCED] : []), ...shortfallNotes(named)],
    caption: entry.caption,
    columns: entry.columns,
    panels,
  };
}
