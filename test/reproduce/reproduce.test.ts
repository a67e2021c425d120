import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { readRun } from "../../src/figures/data/run.ts";
import { findingText } from "../../src/reproduce/findings.ts";
import { planTasks } from "../../src/reproduce/plan.ts";
import { readExperiments, readFigures } from "../../src/reproduce/programme.ts";
import { publish } from "../../src/reproduce/publish.ts";
import { runTasks } from "../../src/reproduce/tasks.ts";
import { planOf } from "../../src/run/plan.ts";
import { fromRoot, HEAT, workspace } from "../cli/harness.ts";
import { textsOf, writeRun } from "../figures/harness.ts";

const { path, text, json, ngal } = workspace();

beforeEach(() => void vi.spyOn(process.stderr, "write").mockReturnValue(true));
afterEach(() => void vi.restoreAllMocks());

describe("configs/paper", () => {
  const [experiments, figures] = [readExperiments(), readFigures()];

  it("names every bundled experiment, and the paper's fourteen figures", () => {
    const bundled = readdirSync(fromRoot("configs")).filter((name) => name.endsWith(".yaml"));
    expect(experiments.map(({ name }) => `${name}.yaml`).sort()).toEqual(bundled.sort());
    expect(figures.map(({ number }) => number)).toEqual(Array.from({ length: 14 }, (_, k) => k + 1));
  });

  it.each([false, true])("gives valid runs, among them all that the figures use (quick: %s)", (quick) => {
    const tasks = planTasks(experiments, [], { out: path("none"), quick });
    for (const { options, config } of tasks) {
      planOf(loadConfig(options.file, options));
      expect(config.time).toEqual(loadConfig(options.file).config.time);
    }
    const used = figures.flatMap(({ panels, findings = [] }) => [
      ...panels.flatMap((panel) => panel.runs),
      ...findings.flatMap(({ run, over }) => [run, over ?? run]),
    ]);
    expect(tasks.map(({ id }) => id)).toEqual(expect.arrayContaining(used));
  });
});

describe("an experiment with a comparison that fails", () => {
  const variants = `variants:
  unstable: { pde: { rhs: "sqrt(0.2 - t)*diff(u, x, 2)" } }
  fine: { integrator: { step: 0.0025 } }\n`;
  const comparisons = { unstable: { label: "Unstable" } };
  const experiments = ["heat", "other"].map((name) => ({
    name,
    file: path("heat.yaml"),
    label: "Plain",
    quick: ["integrator.step=0.01"],
    comparisons,
  }));
  const entry = (number, run) => ({
    number,
    name: run,
    title: "Errors",
    caption: "",
    columns: 1,
    panels: [{ title: "(a)", draw: "errors", column: "rel_l2", runs: [run, `${run}/unstable`] }],
    findings: [{ quantity: "Last time", paper: "a half", run, column: "t", take: "last" }],
  });
  const request = { out: path("paper"), quick: true, threads: 1 };
  const wanted = () => planTasks(experiments, ["heat"], request).filter((task) => task.isWanted);

  beforeEach(() => writeFileSync(path("heat.yaml"), readFileSync(HEAT, "utf8") + variants));

  it("runs all variants at full size, and only the comparisons when reduced", () => {
    const full = planTasks(experiments.slice(0, 1), [], { out: path("none") });
    expect(full.map(({ id }) => id)).toEqual(["heat", "heat/unstable", "heat/fine"]);
    expect(wanted().map(({ id }) => id)).toEqual(["heat", "heat/unstable"]);
  });

  it("goes on after the failure, and then does only what is left", async () => {
    expect((await runTasks(wanted().toReversed())).map(({ id }) => id)).toEqual(["heat/unstable"]);
    const stamp = () => statSync(path("paper/heat-unstable/summary.json")).mtimeMs;
    const [before, summary] = [stamp(), json("paper/heat/summary.json")];
    writeFileSync(path("paper/heat/summary.json"), JSON.stringify({ ...summary, status: "stopped" }));
    await runTasks(wanted());
    expect(json("paper/heat/summary.json")).toMatchObject({ status: "done", evaluations: summary.evaluations });
    expect(stamp()).toBe(before);
    expect(existsSync(path("paper/other"))).toBe(false);
  });

  it("draws what there is, labelled as reduced", async () => {
    const { count } = await publish(
      [entry(1, "heat"), entry(2, "other")],
      planTasks(experiments, [], request),
      request,
    );
    expect(count).toBe(1);
    const texts = textsOf(text("paper/figures/figure-01-heat.svg")).join("\n");
    expect(texts).toMatch(/Plain\nUnstable.*Reduced runs.*Unstable: failed at t = 0\.\d/s);
    expect(text("paper/index.html")).toMatch(/\(reduced\).*<td>0.5<\/td><td>a half<\/td>.*Figure 2.*Not run/s);
  });

  it("refuses to mix in runs with other settings", () => {
    expect(() => planTasks(experiments, ["heat"], { ...request, seed: 7 })).toThrow(/other than the wanted run/);
  });
});

it("works out findings, and marks those of a run that ended early", () => {
  const tables = { errors: "t,e\n0,1\n1,\n2,2\n3,9\n", moments: "t,h\n0,3\n1,0\n2,-2\n3,9\n" };
  const short = { summary: { status: "failed", t: 0.5 }, tables: { errors: "t,e\n0,4\n" } };
  const runs = new Map([
    ["a", readRun(writeRun(path("a"), { tables }))],
    ["b", readRun(writeRun(path("b"), short))],
  ]);
  const found = (finding) => findingText({ run: "a", column: "e", ...finding }, runs);
  expect(["last", "average", "median"].map((take) => found({ take }))).toEqual(["9", "4", "2"]);
  expect(found({ take: "average", minus: "moments.h" })).toBe("2");
  expect(found({ take: "median", over: "b" })).toBe("0.5 (failed at t = 0.5)");
  expect([found({ take: "last", over: "c" }), found({ take: "last", column: "f" })]).toEqual(["not run", "no value"]);
});

it("suggests the experiment that was meant, before any work", () => {
  const { status, stderr } = ngal(["reproduce", "allen-chan"]);
  expect([status, existsSync(path("out"))]).toEqual([2, false]);
  expect(stderr).toContain('Did you mean "allen-cahn"?');
});
