import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { toPng, toSvg } from "../figures/render.ts";
import { requireFolder } from "../run/job.ts";
import { say } from "../run/wording.ts";

function residualsOf(run: string): object[] {
  requireFolder(run);
  const rows = parse<Record<string, string>>(readFileSync(join(run, "errors.csv")), { columns: true });
  return rows.map((row) => ({ run, t: Number(row.t), residual: Number(row.residual) })).filter((r) => r.residual > 0);
}

export async function plot(runs: string[], options: { out?: string }): Promise<void> {
  const svg = await toSvg({
    data: { values: runs.flatMap(residualsOf) },
    mark: "line",
    encoding: {
      x: { field: "t", type: "quantitative" },
      y: { field: "residual", type: "quantitative", scale: { type: "log" } },
      color: { field: "run" },
    },
  });
  const out = options.out ?? join(runs[0], "figures");
  mkdirSync(out, { recursive: true });
  writeFileSync(join(out, "errors.svg"), svg);
  writeFileSync(join(out, "errors.png"), toPng(svg));
  say(`The figures are in ${out}`);
}
