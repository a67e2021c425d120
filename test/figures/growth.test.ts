import { expect, it } from "vitest";
import { readRuns } from "../../src/figures/data/run.ts";
import { galleryOf } from "../../src/figures/gallery/gallery.ts";
import { workspace } from "../cli/harness.ts";
import { csv, lineTables, writeRun } from "./harness.ts";

const { path } = workspace();
const figureOf = (name, run) => galleryOf(readRuns([writeRun(path(name), run)])).find((figure) => figure.name === name);

const tables = {
  ...lineTables([0, 0.5, 1]),
  parameters: "t,centre1_1,centre1_2\n0,0.8,\n0.5,0.9,0.3\n1,1.1,0.6\n",
  changes: "t,change,unit,x1\n0.25,birth,2,0.2\n0.6,merge,2,0.35\n0.7,split,2,0.55\n",
  steps: "t,step,accepted,error_estimate,units\n0,0.25,1,,1\n0.25,1,0,,5\n0.25,0.75,1,,2\n",
};

it("breaks a unit's track where it wraps round, and where its label passes to another", () => {
  const [{ overlay }] = figureOf("centres", { tables }).panels;
  const [first, second] = overlay.filter(({ kind }) => kind === "track").sort((a, b) => a.y.length - b.y.length);
  expect(first.y).toEqual([0.8, 0.9, Number.NaN, expect.closeTo(0.1)]);
  expect(second.y.join(" ").replace(/(NaN )+/g, "| ")).toBe("| 0.2 0.3 0.35 | 0.55 0.6");
  expect(overlay.find(({ kind }) => kind === "merge")).toMatchObject({ x: [0.6], y: [0.35] });
});

it("counts the units of accepted steps", () => {
  expect(figureOf("units", { tables }).panels[0].curves).toMatchObject([{ x: [0, 0.25, 0.25, 1], y: [1, 1, 2, 2] }]);
});

it("maps the phase of a complex field that runs backward, and leaves it out where the field vanishes", () => {
  const pde = {
    domain: { type: "periodic", lower: 0, upper: 1 },
    fields: { w: { complex: true, rhs: "1j*w", initial: 1 } },
  };
  const solution = csv("t,x1,w_re,w_im", [
    [1, 0, 0, 2],
    [1, 0.5, 1e-9, 0],
    [0, 0, -1, -1],
    [0, 0.5, 1, 0],
  ]);
  const [{ strips }] = figureOf("phase", { config: { pde, time: { start: 1, end: 0 } }, tables: { solution } }).panels;
  expect(strips.map(({ at, values }) => [at, ...values])).toEqual([
    [0, -0.75 * Math.PI, 0],
    [1, Math.PI / 2, Number.NaN],
  ]);
});

it("marks every other row and column of a lattice that would hide the map", () => {
  const pde = { dimension: 2, domain: { type: "periodic", lower: 0, upper: 50 }, rhs: "laplace(u)", initial: 1 };
  const units = Array.from({ length: 2500 }, (_, k) => k);
  const header = ["t", ...["centre1", "centre2"].flatMap((stem) => units.map((k) => `${stem}_${k + 1}`))];
  const plane = {
    parameters: csv(header.join(","), [[0, ...units.map((k) => k % 50), ...units.map((k) => Math.floor(k / 50))]]),
    changes: "t,change,unit,x1,x2\n",
    solution: csv(
      "t,x1,x2,u",
      [0, 25].flatMap((x) => [0, 25].map((y) => [0, x, y, 1])),
    ),
  };
  const [{ title, overlay }] = figureOf("centres", { config: { pde }, tables: plane }).panels;
  expect(title).toBe("Solution, t = 0 (625 of 2500 centres)");
  expect([...overlay[0].x, ...overlay[0].y].every((place) => place % 2 === 0)).toBe(true);
});
