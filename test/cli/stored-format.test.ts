import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { readRuns } from "../../src/figures/data/run.ts";
import { galleryOf } from "../../src/figures/gallery/gallery.ts";
import { fromRoot, HEAT, heatSolution, workspace } from "./harness.ts";

const { ngal, path, json, rows, tables, text } = workspace();
const FIXTURE = fromRoot("test/fixtures/run-v1");
const evaluate = (folder, input) => parse(ngal(["eval", folder, "--points", "-"], { input }).stdout, { columns: true });

describe("a folder of format version 1", () => {
  it("evaluates to the values that were stored with it", () => {
    const found = evaluate(FIXTURE, readFileSync(`${FIXTURE}-values.csv`));
    expect(found).toHaveLength(3);
    for (const { u, u_input } of found) expect(Number(u)).toBeCloseTo(Number(u_input), 12);
  });

  it("resumes to the right answer, and keeps its rows", () => {
    cpSync(FIXTURE, path("old"), { recursive: true });
    const before = text("old/parameters.csv");
    const reply = ngal(["resume", "old", "--end", "0.4"]);
    expect(reply.status, reply.stderr).toBe(0);
    expect(text("old/parameters.csv").startsWith(before)).toBe(true);
    expect(rows("old/errors.csv").map(({ t }) => t)).toEqual(["0", "0.1", "0.2", "0.3", "0.4"]);
    expect(Number(evaluate("old", "t,x1\n0.4,1\n")[0].u)).toBeCloseTo(heatSolution(0.4, 1), 2);
  });
});

describe("folders of format version 1 with default settings", () => {
  const CONFIG = fromRoot("test/fixtures/defaults.yaml");
  const copy = (name) => cpSync(fromRoot(`test/fixtures/more-v1/${name}`), path(name), { recursive: true });

  it("knows a finished run by its config, and leaves it as it is", () => {
    copy("done");
    const before = text("done/checkpoint.json");
    for (const config of [CONFIG, "done/config.yaml"]) {
      expect(ngal(["run", config, "--out", "done"])).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(/^Already/),
      });
    }
    expect(text("done/checkpoint.json")).toBe(before);
    expect(galleryOf(readRuns([path("done")])).map(({ name }) => name)).toContain("solution");
  });

  it.each([
    ["stopped", 1e-5],
    ["unfitted", 1e-3],
  ])("goes on with a run that is %s", (name, error) => {
    copy(name);
    const before = tables(name);
    const reply = ngal(["run", CONFIG, "--out", name, "--resume", "--threads", "1"]);
    expect(reply.status, reply.stderr).toBe(0);
    for (const [file, content] of Object.entries(before)) expect(text(name, file).startsWith(content), file).toBe(true);
    expect(rows(name, "steps.csv").length).toBeGreaterThan(4);
    expect(rows(name, "errors.csv").map(({ t }) => t)).toEqual(["0", "0.1", "0.2", "0.3", "0.4", "0.5"]);
    expect(json(name, "checkpoint.json").formatVersion).toBe(2);
    expect(Math.abs(evaluate(name, "t,x1\n0.5,1\n")[0].u / heatSolution(0.5, 1) - 1)).toBeLessThan(error);
  });

  it("adds members to a sweep", () => {
    copy("sweep");
    const before = text("sweep/seed=1/summary.json");
    const reply = ngal(["sweep", HEAT, "--set", "time.end=0.1", "--vary", "seed=1,2", "--out", "sweep"]);
    expect(reply.status, reply.stderr).toBe(0);
    expect(rows("sweep/sweep.csv").map(({ status }) => status)).toEqual(["done", "done"]);
    expect(text("sweep/seed=1/summary.json")).toBe(before);
  });
});

describe("a folder of format version 2", () => {
  const SECOND = fromRoot("test/fixtures/run-v2");

  it("evaluates to the values that were stored with it", () => {
    const found = evaluate(SECOND, readFileSync(`${SECOND}-values.csv`));
    expect(found).toHaveLength(3);
    for (const { u, u_input } of found) expect(Number(u)).toBeCloseTo(Number(u_input), 12);
  });

  it("resumes to the right answer, and keeps its rows", () => {
    cpSync(SECOND, path("second"), { recursive: true });
    const before = rows("second/parameters.csv");
    const reply = ngal(["resume", "second", "--end", "0.6", "--threads", "1"]);
    expect(reply.status, reply.stderr).toBe(0);
    expect(rows("second/parameters.csv").slice(0, 5)).toMatchObject(before);
    // By the Cole-Hopf transform.
    const y = Array.from({ length: 801 }, (_, k) => (k - 400) / 100);
    const weights = y.map((shift) => Math.exp(10 * Math.cos(2.5 - shift) - shift ** 2 / 0.12));
    const truth = weights.reduce((sum, w, k) => sum + (w * y[k]) / 0.6, 0) / weights.reduce((sum, w) => sum + w);
    expect(Number(evaluate("second", "t,x1\n0.6,2.5\n")[0].u)).toBeCloseTo(truth, 3);
  });
});

it("refuses a folder of a newer format", () => {
  cpSync(FIXTURE, path("new"), { recursive: true });
  writeFileSync(path("new/summary.json"), JSON.stringify({ ...json("new/summary.json"), formatVersion: 3 }));
  for (const command of [
    ["resume", "new"],
    ["eval", "new", "--points", "-"],
  ]) {
    expect(ngal(command)).toMatchObject({ status: 2, stderr: expect.stringMatching(/format version 3.*\n.*Upgrade/) });
  }
});
