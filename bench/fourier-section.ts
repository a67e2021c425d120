/** ngal beside a Fourier solver, on a problem that suits the latter: smooth, periodic and of few dimensions. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runPython } from "./baseline.ts";
import { runNode } from "./process.ts";
import { errorFigure, figure, type Row, section } from "./report.ts";
import { NGAL, withRun } from "./solve.ts";

const CONFIG = "configs/examples/allen-cahn-3d.yaml";
const END = 2;
/** `side` is that of the grid on which errors are measured. It is odd, so it shares few points with the solver's. */
const CASES = [
  { dimension: 1, tolerance: 1e-3, side: 255 },
  { dimension: 2, tolerance: 1e-3, side: 63 },
  { dimension: 3, tolerance: 1e-2, side: 21 },
];

function gridTable(dimension: number, side: number): string {
  const axis = Array.from({ length: side }, (_, k) => Math.PI * ((2 * k) / side - 1));
  let [header, rows] = ["t", [String(END)]];
  for (let i = 1; i <= dimension; i++)
    [header, rows] = [`${header},x${i}`, rows.flatMap((row) => axis.map((x) => `${row},${x}`))];
  return [header, ...rows].join("\n");
}

function row({ dimension, tolerance, side }: (typeof CASES)[number]): Row {
  const options = ["--threads=1", `--set=pde.dimension=${dimension}`, `--tolerance=${tolerance}`];
  return withRun(CONFIG, options, ({ summary, processorSeconds }, folder) => {
    const points = join(folder, "points.csv");
    writeFileSync(points, gridTable(dimension, side));
    const fourier = runPython(["bench/fourier.py"], 1, runNode([NGAL, "eval", folder, "--points", points]).stdout);
    return {
      d: String(dimension),
      tolerance: errorFigure(tolerance),
      "ngal's error": errorFigure(fourier.ngal),
      units: String(summary.units),
      "ngal s": figure(processorSeconds),
      "Fourier's error": errorFigure(fourier.error),
      "grid, steps": `${fourier.points}^${dimension}, ${fourier.steps}`,
      "Fourier s": figure(fourier.seconds),
    };
  });
}

export const fourier = (): string =>
  section(
    "Against a Fourier solver",
    `\`${CONFIG}\` in processor time on one thread: ngal's whole process, and the time steps alone of the\n` +
      "cheapest Fourier solution that is as accurate at the end.",
    CASES.map(row),
  );
