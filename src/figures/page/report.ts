/** report.html: the equation, the results, the figures and the settings of some runs. */
import { describeProblem } from "../../config/describe.ts";
import { configToYaml } from "../../config/write.ts";
import { lastParameterNames } from "../data/parameters.ts";
import { byProblem, type Run, shortfall } from "../data/run.ts";
import { magnitude, numeral } from "../notation.ts";
import type { Picture } from "../save.ts";
import { type Content, type Html, html } from "./html.ts";
import { notice, page, picture, table } from "./page.ts";

type Measure = (run: Run) => string | undefined;

const error =
  (name: string): Measure =>
  ({ summary }) =>
    Number.isFinite(summary?.errors[name]) ? magnitude(summary?.errors[name] as number) : undefined;

/** At the last saved time. With frozen features, only the coefficients are solved for. */
function unknowns(run: Run): string | undefined {
  const names = lastParameterNames(run);
  const moving = run.loaded.config.network?.frozen ? names.filter((name) => name.startsWith("c_")) : names;
  return moving.length > 0 ? String(moving.length) : undefined;
}

const MEASURES = {
  Status: (run) => shortfall(run) ?? "done",
  "Value at the focus": ({ summary }) =>
    typeof summary?.value_at_focus === "number" ? numeral(summary.value_at_focus, 8) : undefined,
  "Reference at the focus": ({ summary }) => {
    const { value, standard_error: spread } = summary?.reference_at_focus ?? {};
    return typeof value === "number" ? `${numeral(value, 8)}${spread ? ` ± ${numeral(spread, 2)}` : ""}` : undefined;
  },
  Tolerance: ({ summary }) => (summary?.tolerance ? magnitude(summary.tolerance) : undefined),
  "Relative L2 error over the run": error("rel_l2_cumulative"),
  "Its square, the paper's e_ℓ2": error("paper_e_l2"),
  "Relative L2 error at the end": error("rel_l2"),
  "Error of the round trip": error("round_trip_l2"),
  "Average error of the mean": error("mean_error_average"),
  "Average error of the covariance": error("covariance_error_average"),
  "Relative residual at the end": error("residual"),
  "Estimated error at the end": error("error_estimate"),
  Units: ({ summary }) => summary?.units?.toString(),
  Unknowns: unknowns,
  Evaluations: ({ summary }) => summary && String(summary.evaluations),
  Seconds: ({ summary }) => summary && numeral(summary.seconds.total, 3),
  Backend: ({ summary }) => summary && `${summary.backend} (${summary.device})`,
  Version: ({ summary }) => summary && `ngal ${summary.versions.ngal}`,
} satisfies Record<string, Measure>;

/** A row for each run. */
export function resultsTable(runs: readonly Run[], measures: readonly (keyof typeof MEASURES)[]): Html {
  const rows = runs.map((run) => [run.label, ...measures.map((name) => MEASURES[name](run) ?? "–")]);
  return table(["Run", ...measures], rows);
}

const MOST_RUNS_SIDE_BY_SIDE = 4;

function results(runs: readonly Run[]): Html {
  const all = Object.keys(MEASURES) as (keyof typeof MEASURES)[];
  const known = all.filter((name) => runs.some((run) => MEASURES[name](run) !== undefined));
  if (runs.length > MOST_RUNS_SIDE_BY_SIDE) return resultsTable(runs, known);
  const rows = known.map((name) => [name, ...runs.map((run) => MEASURES[name](run) ?? "–")]);
  return table(["", ...runs.map((run) => run.label)], rows);
}

/** Why runs failed, and what they warned of. */
export function doubts(runs: readonly Run[]): Html[] {
  return runs.flatMap(({ label, summary }) => {
    const messages = [...(summary?.failure ? [summary.failure] : []), ...(summary?.warnings ?? [])];
    return messages.map((message) => notice(html`<b>${label}:</b> ${message}`));
  });
}

function equations(runs: readonly Run[]): Content {
  const groups = byProblem(runs);
  return groups.map((group) => {
    const { loaded } = group[0];
    return [
      groups.length > 1 && html`<h3>${group.map((run) => run.label).join(", ")}</h3>`,
      loaded.config.description && html`<p>${loaded.config.description}</p>`,
      html`<pre>${describeProblem(loaded).join("\n")}</pre>\n`,
    ];
  });
}

export function reportPage(runs: readonly Run[], pictures: readonly Picture[]): string {
  const settings = ({ label, loaded }: Run): Html =>
    html`<details${runs.length === 1 && " open"}><summary>${label}</summary><pre>${configToYaml(loaded.config)}</pre></details>\n`;
  const title = runs.length > MOST_RUNS_SIDE_BY_SIDE ? `${runs.length} runs` : runs.map((run) => run.label).join(", ");
  return page(title, [
    html`<h2>Equation</h2>\n${equations(runs)}`,
    html`<h2>Results</h2>\n${doubts(runs)}${results(runs)}`,
    html`<h2>Figures</h2>\n${pictures.length > 0 ? pictures.map(picture) : html`<p>Nothing has been saved yet.</p>`}`,
    html`<h2>Settings</h2>\n${runs.map(settings)}`,
  ]);
}
