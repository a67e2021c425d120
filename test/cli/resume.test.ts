import { appendFileSync, cpSync, existsSync, readdirSync, truncateSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { jobForResume } from "../../src/run/job.ts";
import { BIN, fromRoot, HEAT, workspace } from "./harness.ts";

const { ngal, start, exec, path, text, json, rows, tables, digests, lineCount } = workspace();
const SLOW = [HEAT, "--set", "integrator.step=5e-4", "--set", "output.every=0.01"];
const run = (folder, ...more) => ["run", ...SLOW, "--out", folder, ...more];
const saved = (folder) => lineCount(folder, "parameters.csv") - 1;

function expectResumes(folder) {
  const reply = ngal(["resume", folder]);
  expect(reply.status, reply.stderr).toBe(0);
  expect(digests(folder)).toEqual(digests("unbroken"));
  expect(json(folder, "summary.json").evaluations).toBe(json("unbroken/summary.json").evaluations);
  expect(readdirSync(path(folder))).toEqual(readdirSync(path("unbroken")));
}

beforeAll(() => {
  expect(ngal(run("unbroken")).status).toBe(0);
});

describe("a run that is stopped", () => {
  it("resumes to the same bytes after SIGINT, SIGTERM and kill -9 in turn", async () => {
    const stops = [
      [run("stopped"), "SIGINT", { status: 130, stderr: expect.stringContaining("ngal resume stopped") }, "stopped"],
      [["resume", "stopped", "--threads", "1"], "SIGTERM", { status: 143 }, "stopped"],
      [["resume", "stopped", "--checkpoint-every", "0.02"], "SIGKILL", { signal: "SIGKILL" }, "running"],
    ];
    for (const [command, signal, ending, status] of stops) {
      const target = saved("stopped") + 4;
      const { child, ended, until } = start(command);
      await until(() => saved("stopped") >= target);
      child.kill(signal);
      expect(await ended).toMatchObject(ending);
      expect(json("stopped/summary.json").status).toBe(status);
    }
    appendFileSync(path("stopped/parameters.csv"), "0.49,1.2");
    expectResumes("stopped");
  });

  it("exits 75 at --max-time", () => {
    expect(ngal(run("timed", "--max-time", "0.001")).status).toBe(75);
    expect(ngal(run("timed"))).toMatchObject({ status: 2, stderr: expect.stringContaining("ngal resume timed") });
    expectResumes("timed");
  });

  it("ends with the same bytes when a network that grows is killed and stopped on the way", async () => {
    const growing = (folder) => [
      ...["run", fromRoot("test/fixtures/steepening.yaml"), "--out", folder, "--resume", "--threads", "1"],
      ...["--set", "time.end=0.7", "--set", "output.every=0.005", "--set", "output.components=true"],
    ];
    expect(ngal(growing("grown")).status).toBe(0);
    for (const [signal, rowsBefore] of [
      ["SIGKILL", 40],
      ["SIGTERM", 90],
    ]) {
      const { child, ended, until } = start([...growing("cut"), "--checkpoint-every", "0.2"]);
      await until(() => saved("cut") >= rowsBefore);
      child.kill(signal);
      await ended;
    }
    expect(ngal(growing("cut")).status).toBe(0);
    expect(digests("cut")).toEqual(digests("grown"));
    expect(Object.values(rows("grown/parameters.csv")[0])).toContain("");
  });

  it("goes on with a fit that was killed, to the same bytes", async () => {
    const slowFit = ["--set", "fit={ type: adam, iterations: 4000, replicates: 2 }", "--set", "time.end=0.01"];
    expect(ngal(run("fit-unbroken", ...slowFit)).status).toBe(0);
    const { child, ended, until } = start(run("fit-killed", ...slowFit, "--checkpoint-every", "0.01"));
    const noted = () => Object.keys(json("fit-killed/checkpoint.json").memo ?? {}).length;
    await until(() => existsSync(path("fit-killed/config.yaml")) && noted() > 0);
    child.kill("SIGKILL");
    await ended;
    expect(noted()).toBeGreaterThan(0);
    expect(ngal(["resume", "fit-killed"]).status).toBe(0);
    expect(digests("fit-killed")).toEqual(digests("fit-unbroken"));
    expect(noted()).toBe(0);
  });

  it("leaves only whole rows when the disk takes no more", () => {
    const limited = ["-c", 'ulimit -f 21; exec "$@"', "-", process.execPath, BIN];
    const reply = exec("bash", [...limited, ...run("full", "--checkpoint-every", "0.02")]);
    expect(reply).toMatchObject({ status: 1, stderr: expect.stringMatching(/\.csv: file too large\n.*ngal resume/) });
    for (const [name, content] of Object.entries(tables("full"))) {
      expect(content.endsWith("\n") && text("unbroken", name).startsWith(content), name).toBe(true);
    }
    expectResumes("full");
  });

  it("keeps a second process out while it lives, and stops during a long fit", async () => {
    const endless = ["--set", "fit={ type: adam, iterations: 1e9 }"];
    const { child, ended, until } = start(run("busy", ...endless));
    await until(() => existsSync(path("busy/config.yaml")));
    for (const command of [["resume", "busy"], run("busy", "--force")]) {
      expect(ngal(command)).toMatchObject({ status: 2, stderr: expect.stringContaining(`process ${child.pid}`) });
    }
    child.kill("SIGTERM");
    expect(await ended).toMatchObject({ status: 143, stderr: expect.stringContaining("during the fit") });
  });
});

describe("resume --end", () => {
  const copy = (name) => cpSync(path("unbroken"), path(name), { recursive: true });

  it("extends a finished run, and keeps its rows", () => {
    copy("longer");
    expect(ngal(["resume", "longer", "--end", "0.5 + 1/40"]).status).toBe(0);
    for (const [name, before] of Object.entries(tables("unbroken"))) {
      expect(text("longer", name).startsWith(before), name).toBe(true);
    }
    const added = rows("longer/errors.csv").slice(51);
    expect(added.map(({ t }) => t)).toEqual(["0.51", "0.52", "0.525"]);
    expect(Number(added[2].rel_l2)).toBeLessThan(1e-3);
    expect(text("longer/config.yaml")).toBe(text("unbroken/config.yaml").replace("end: 0.5", "end: 0.525"));
  });

  it("refuses an earlier end, a table that was cut short and a changed config", () => {
    copy("changed");
    expect(() => jobForResume(path("changed"), "0.1")).toThrow("can only be extended");
    expect(() => jobForResume(path("changed"), "soon")).toThrow("--end soon");
    truncateSync(path("changed/errors.csv"), 10);
    expect(() => jobForResume(path("changed"), "1")).toThrow("errors.csv has 10 bytes");
    writeFileSync(path("changed/config.yaml"), text("unbroken/config.yaml").replace("seed: 0", "seed: 1"));
    expect(() => jobForResume(path("changed"))).toThrow("was changed");
  });
});
