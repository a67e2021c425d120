import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { fromRoot, heatSolution, workspace } from "./harness.ts";

const { ngal, path, json, rows, text } = workspace();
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
