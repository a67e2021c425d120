import { existsSync, writeFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { duration } from "../../src/cli/arguments.ts";
import { parseConfig } from "../../src/config/load.ts";
import { planOf } from "../../src/run/plan.ts";
import { HEAT, workspace } from "./harness.ts";

const { ngal, path, text } = workspace();

describe("usage", () => {
  it("prints help and the version on stdout", () => {
    expect(ngal(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("resume"), stderr: "" });
    expect(ngal(["--version"]).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  it.each([[[]], [["rnu"]], [["run", HEAT, "--threads", "0"]], [["resume", "nowhere"]]])("exits 2 for %j", (args) => {
    expect(ngal(args)).toMatchObject({ status: 2, stdout: "" });
  });

  it("shows a stack trace only with --debug", () => {
    expect(ngal(["validate", "missing.yaml"]).stderr).not.toMatch(/^\s+at /m);
    expect(ngal(["validate", "missing.yaml", "--debug"]).stderr).toMatch(/^\s+at /m);
  });

  it.skipIf(process.platform !== "linux")("exits 1 where the folder cannot be made", () => {
    const reply = ngal(["run", HEAT, "--out", "/proc/ngal/run"], { timeout: 60_000, killSignal: "SIGKILL" });
    expect(reply).toMatchObject({ status: 1, stderr: expect.stringContaining("error: /proc/ngal: ") });
  });

  it("reads durations", () => {
    const texts = ["90", "0.5", "45m", "1h30m", "2 min", "12:00:00", "1-00:00:30"];
    expect(texts.map(duration)).toEqual([90, 0.5, 2700, 5400, 120, 43_200, 86_430]);
    for (const bad of ["", "0", "-5", "10:30", "1,5h", "1.2.3", "soon"]) expect(() => duration(bad)).toThrow();
  });
});

describe("validate", () => {
  it("reports on every file, and exits 2 if one is bad", () => {
    writeFileSync(path("bad.yaml"), "pde: {}\ntiem: { end: 1 }\n");
    const reply = ngal(["validate", "bad.yaml", HEAT]);
    expect(reply).toMatchObject({ status: 2, stderr: expect.stringMatching(/bad.yaml:\d/) });
    expect(reply.stdout).toMatch(/u_t = .*galerkin: .*12 parameters/s);
  });
});

describe("init", () => {
  it("lists the templates and writes a starter that points at the schema", () => {
    expect(ngal(["init"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/starter +A short config/) });
    const [, schema] = /\$schema=(.*)/.exec(text("starter.yaml"));
    expect(existsSync(fileURLToPath(new URL(schema, pathToFileURL(path("starter.yaml")))))).toBe(true);
  });

  it("writes a starter that is valid with its comments on or off", () => {
    const starter = ngal(["init", "--out", "-"]).stdout;
    const uncommented = starter.replace(/^# (?=[a-z]+:| {2})/gm, "");
    expect(planOf(parseConfig(starter, "starter.yaml")).reference.type).toBe("none");
    expect(planOf(parseConfig(uncommented, "starter.yaml", { variant: "thin" })).method.network.units).toBe(8);
  });

  it("never overwrites unasked", () => {
    writeFileSync(path("mine.yaml"), "mine");
    expect(ngal(["init", "starter", "--out", "mine.yaml"]).status).toBe(2);
    expect(text("mine.yaml")).toBe("mine");
  });
});
