import { expect, it } from "vitest";
import { readRuns } from "../../src/figures/data/run.ts";
import { galleryOf } from "../../src/figures/gallery/gallery.ts";
import { workspace } from "../cli/harness.ts";
import { csv, lineTables, steps, writeRun } from "./harness.ts";

const { path } = workspace();
const gallery = (...folders) => Object.fromEntries(galleryOf(readRuns(folders)).map((figure) => [figure.name, figure]));
const titles = ({ panels }) => panels.map((panel) => panel.title);
const labels = ({ curves }) => curves.map((curve) => curve.label);

it("sets a run beside its reference and their difference", () => {
  const figures = gallery(writeRun(path("one"), { tables: lineTables() }));
  expect(Object.keys(figures)).toEqual(["solution", "snapshots", "errors"]);
  expect(titles(figures.solution)).toEqual(["Reference", "Solution", "Difference"]);
  expect(figures.solution.panels[2].strips.at(-1).values.at(-1)).toBeCloseTo(0.02, 12);
});

it("puts several runs on shared axes, a failed one as far as it got", () => {
  const summary = { status: "failed", t: 0.3 };
  const failed = writeRun(path("failed"), { summary, tables: lineTables([0, 0.25], 2) });
  const figures = gallery(failed, writeRun(path("whole"), { tables: lineTables() }));
  expect(titles(figures.solution)).toEqual(["Reference", "failed", "whole"]);
  expect(figures.solution.panels.map(({ strips }) => strips.length)).toEqual([5, 2, 5]);
  expect(labels(figures.snapshots.panels[0])).toEqual(["Reference", "failed", "whole"]);
  expect(labels(figures.snapshots.panels[3])).toEqual(["Reference", "whole"]);
  for (const figure of Object.values(figures)) expect(figure.notes).toEqual(["failed: failed at t = 0.3."]);
});

it("gives each equation its own reference", () => {
  const pde = { domain: { type: "periodic", lower: 0, upper: 1 }, rhs: "-u", initial: 1 };
  const other = writeRun(path("decay"), { config: { name: "decay", pde }, tables: lineTables() });
  const { solution } = gallery(writeRun(path("heat"), { tables: lineTables() }), other);
  expect(titles(solution)).toEqual(["Reference of heat", "heat", "Reference of decay", "decay"]);
});

it("shows eight axes of a hundred, and says so", () => {
  const initial = { gaussians: [{ mean: 0, variance: 1 }] };
  const pde = { dimension: 100, domain: { type: "unbounded" }, drift: "-x[i]", diffusion: 1, initial };
  const rows = steps(100, 1, 100).flatMap((axis) => [0, 1].map((x) => [0, Math.round(axis), x, x]));
  const { marginals } = gallery(
    writeRun(path("big"), { config: { pde }, tables: { marginals: csv("t,axis,x,value", rows) } }),
  );
  expect(marginals.panels.map((panel) => panel.yLabel).join(" ")).toBe("x₁ x₁₅ x₂₉ x₄₃ x₅₈ x₇₂ x₈₆ x₁₀₀");
  expect(marginals.notes).toEqual(["8 of the 100 axes are shown."]);
});

it("draws each field of a system", () => {
  const fields = { p: { rhs: "q", initial: 0 }, q: { rhs: "p", initial: 1 } };
  const config = { pde: { domain: { type: "periodic", lower: 0, upper: 1 }, fields } };
  const figures = gallery(writeRun(path("system"), { config, tables: { solution: "t,x1,p,q\n0,0,1,2\n0,1,3,4\n" } }));
  expect(Object.keys(figures)).toEqual(["solution-p", "solution-q", "snapshots-p", "snapshots-q"]);
  expect([...figures["snapshots-q"].panels[0].curves[0].y]).toEqual([2, 4]);
});

it("has nothing to draw for a run that stopped in its fit", () => {
  expect(gallery(writeRun(path("early"), { summary: { status: "stopped", t: 0 } }))).toEqual({});
});
