import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { HEAT, heatSolution, workspace } from "./harness.ts";

const { ngal, path, text, json, rows, digests } = workspace();
let first: ReturnType<typeof ngal>;
beforeAll(() => {
  first = ngal(["run", HEAT, "--json"]);
});

describe("run", () => {
  it("solves, with data on stdout and messages on stderr", () => {
    expect(first.status, first.stderr).toBe(0);
    expect(JSON.parse(first.stdout)).toEqual(json("out/heat/summary.json"));
    expect(JSON.parse(first.stdout)).toMatchObject({ formatVersion: 2, status: "done", backend: "cpu", t: 0.5 });
    expect(first.stderr).toMatch(
      /^Done: reached t = 0.5 .*\nRelative errors at the end: L2.*\nResults are in out\/heat/m,
    );
    expect(readdirSync(path("out/heat")).sort().join(" ")).toBe(
      "checkpoint.json config.yaml errors.csv parameters.csv solution.csv steps.csv summary.json",
    );
    const times = rows("out/heat/parameters.csv").map(({ t }) => t);
    expect(times.join(" ")).toBe("0 0.05 0.1 0.15 0.2 0.25 0.3 0.35 0.4 0.45 0.5");
    const gaps = rows("out/heat/solution.csv").map(({ t, x1, u }) => Math.abs(u - heatSolution(t, x1)));
    expect(Math.max(...gaps)).toBeLessThan(0.01);
  });

  it("gives the same bytes from the config that it wrote", () => {
    expect(ngal(["run", "out/heat/config.yaml", "--out", "again", "--quiet"])).toMatchObject({ status: 0, stdout: "" });
    expect(digests("again")).toEqual(digests("out/heat"));
    expect(text("again/config.yaml")).toBe(text("out/heat/config.yaml"));
  });

  it.each([HEAT, "out/heat/config.yaml"])("reports a finished run of the same config as done (%#)", (config) => {
    const before = text("out/heat/summary.json");
    expect(ngal(["run", config])).toMatchObject({ status: 0, stderr: expect.stringContaining("Already done") });
    expect(text("out/heat/summary.json")).toBe(before);
  });

  it("replaces another run only by force, and then only its own files", () => {
    cpSync(path("out/heat"), path("used"), { recursive: true });
    writeFileSync(path("used/notes.csv"), "mine");
    const command = ["run", HEAT, "--out", "used", "--set", "time.end=0.1", "--set", "reference.type=none"];
    expect(ngal(command)).toMatchObject({ status: 2, stderr: expect.stringContaining("a different config") });
    expect(ngal([...command, "--force"]).stderr).toMatch(/No reference.*residual.*estimated relative error/);
    expect(rows("used/parameters.csv")).toHaveLength(3);
    expect(text("used/notes.csv")).toBe("mine");
  });

  it("does not overwrite a file of the user's that has the name of one of its own", () => {
    mkdirSync(path("project"));
    cpSync(HEAT, path("project/config.yaml"));
    const reply = ngal(["run", "project/config.yaml", "--out", "project", "--force"]);
    expect(reply).toMatchObject({ status: 2, stderr: expect.stringContaining("which ngal did not write") });
    expect(readdirSync(path("project"))).toEqual(["config.yaml"]);
  });

  it("refuses settings that make no sense before it makes a folder", () => {
    const reply = ngal(["run", HEAT, "--out", "never", "--set", "reference.type=moments"]);
    expect(reply).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("--set") });
    expect(existsSync(path("never"))).toBe(false);
  });

  it("keeps what it had written when the numbers fail", () => {
    const reply = ngal(["run", HEAT, "--out", "failed", "--set", "pde.rhs=sqrt(0.22 - t)*u"]);
    expect(reply).toMatchObject({ status: 1, stderr: expect.stringMatching(/error: .*t = 0\.2/) });
    expect(reply.stderr).not.toMatch(/^\s+at /m);
    expect(json("failed/summary.json")).toMatchObject({ status: "failed", failure: expect.stringContaining("t = ") });
    expect(rows("failed/parameters.csv")).toHaveLength(5);
  });

  it("repeats warnings with --quiet, and keeps them across a resume", () => {
    const poor = ["--set", "pde.exact=sin(9*x)*exp(-81*t)", "--set", "time.end=0.01", "--set", "network.units=1"];
    const reply = ngal(["run", HEAT, "--out", "poor", "--quiet", ...poor]);
    const { warnings } = json("poor/summary.json");
    expect(warnings.length).toBeGreaterThan(0);
    expect(reply.stderr).toBe(warnings.map((warning) => `warning: ${warning}\n`).join(""));
    expect(ngal(["resume", "poor", "--end", "0.02"]).stderr).toContain(warnings[0]);
    expect(json("poor/summary.json").warnings).toEqual(expect.arrayContaining(warnings));
  });
});
