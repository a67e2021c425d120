/** Run folders with known contents, written without solving anything. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Resvg } from "@resvg/resvg-js";
import { stringify } from "yaml";

export const steps = (count, from, to) =>
  Array.from({ length: count }, (_, k) => from + (k * (to - from)) / (count - 1));

export const csv = (header, rows) => [header, ...rows].map((row) => `${[row].flat().join(",")}\n`).join("");

const PDE = { domain: { type: "periodic", lower: 0, upper: 1 }, rhs: "diff(u, x, 2)", initial: "sin(2*pi*x)" };

export function writeRun(folder, { config = {}, summary = {}, tables = {} } = {}) {
  const whole = { name: "heat", pde: PDE, time: { end: 1 }, ...config };
  const base = { formatVersion: 1, status: "done", name: whole.name, versions: { ngal: "1" }, t: 1, evaluations: 10 };
  const rest = { backend: "cpu", device: "1 thread", seconds: { total: 1 }, errors: {}, warnings: [] };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "config.yaml"), stringify(whole));
  writeFileSync(join(folder, "summary.json"), JSON.stringify({ ...base, ...rest, ...summary }));
  for (const [name, text] of Object.entries(tables)) writeFileSync(join(folder, `${name}.csv`), text);
  return folder;
}

/** A solution that is `factor` times its reference. */
export function lineTables(times = steps(5, 0, 1), factor = 1.01) {
  const row = (t, x) => [t, x, factor * (1 + t) * x, (1 + t) * x];
  return {
    solution: csv(
      "t,x1,u,reference",
      times.flatMap((t) => steps(9, 0, 1).map((x) => row(t, x))),
    ),
    errors: csv(
      "t,residual,rel_l2",
      times.map((t) => [t, 1e-3 * (1 + t), Math.abs(factor - 1)]),
    ),
  };
}

export const textsOf = (svg) => Array.from(svg.matchAll(/>([^<>]+)<\/(?:text|tspan)>/g), (match) => match[1]);

/** The colour at a share of an image's width and height, counted from the bottom left. */
export function colourAt(url, across, up) {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100"><image width="100" height="100" preserveAspectRatio="none" href="${url}"/></svg>`;
  const { pixels } = new Resvg(svg, { font: { loadSystemFonts: false } }).render();
  const start = 4 * (100 * Math.round(99 * (1 - up)) + Math.round(99 * across));
  return [...pixels.subarray(start, start + 3)];
}
