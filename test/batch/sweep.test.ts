import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { HEAT, workspace } from "../cli/harness.ts";

const { ngal, start, exec, path, text, json, rows, lineCount } = workspace();

describe("a sweep on this machine", () => {
  const sweep = (values, ...more) => ["sweep", HEAT, "--vary", `pde.rhs=${values}`, ...more];
  const FOLDER = "out/heat-sweep";

  it("goes on past a failed member, and then does only what is left", () => {
    expect(ngal(sweep("-sqrt(0.22 - t)*u,diff(u, x, 2)", "--jobs", "1")).status).toBe(1);
    const [failed, done] = rows(FOLDER, "sweep.csv");
    expect(failed).toMatchObject({ "pde.rhs": "'-sqrt(0.22 - t)*u", status: "failed" });
    expect(failed.failure).toContain("t = 0.2");
    expect(done).toMatchObject({ "pde.rhs": "diff(u, x, 2)", status: "done", t: "0.5", failure: "" });
    expect(Number(done.rel_l2)).toBe(json(FOLDER, done.run, "summary.json").errors.rel_l2);

    expect(ngal(sweep("-sqrt(0.22 - t)*u,diff(u, x, 2),-1")).stderr).toContain("Running 1 of 3 members");
    expect(rows(FOLDER, "sweep.csv")).toMatchObject([failed, done, { "pde.rhs": "-1", status: "done" }]);
  });

  it("does not take another config's results for its own", () => {
    const reply = ngal(sweep("-1", "--seed", "5"));
    expect(reply).toMatchObject({ status: 2, stderr: expect.stringContaining("a different config") });
    expect(ngal(sweep("-1", "--seed", "5", "--force")).status).toBe(0);
    expect(text(FOLDER, "pde.rhs=-1/config.yaml")).toContain("seed: 5");
  });

  it("passes a signal on to its members, and starts no more", async () => {
    const endless = ["--set", "integrator.step=1e-7", "--vary", "seed=1,2", "--jobs", "1", "--out", "stopped"];
    const { child, ended, until } = start(["sweep", HEAT, ...endless]);
    await until(() => lineCount("stopped/seed=1/parameters.csv") > 1);
    child.kill("SIGINT");
    expect((await ended).status).toBe(130);
    expect(rows("stopped/sweep.csv").map(({ status }) => status)).toEqual(["stopped", "pending"]);
  });
});

/** An environment in which these shell scripts stand in for commands. */
function withCommands(folder, scripts) {
  mkdirSync(path(folder));
  for (const [name, body] of Object.entries(scripts)) {
    writeFileSync(path(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  return { PATH: `${path(folder)}:${process.env.PATH}`, CALLS: path(folder, "calls"), QUEUE: path(folder, "queue") };
}

/** scripts/slurm-check.sh does this and more with the real Slurm. */
it("submits a job array once, whose script runs a member and requeues a stopped one", () => {
  const env = withCommands("bin", {
    sbatch: `echo "$@" >>"$CALLS"; touch "$QUEUE"; echo 77`,
    squeue: `if [ -e "$QUEUE" ]; then echo 77; fi`,
    scontrol: `[ "$1" = show ] || echo "$@" >>"$CALLS"`,
  });
  const folder = "it's $(touch executed)";
  const command = ["sweep", HEAT, "--vary", "seed=1,2", "--slurm", "--sbatch=--time=5", "--out", folder];
  const task = (id) =>
    exec("bash", [path(folder, "job.sh")], { env: { ...env, SLURM_ARRAY_JOB_ID: "77", SLURM_ARRAY_TASK_ID: id } });

  expect(ngal(command, { env }).stderr).toContain("Submitted 2 members as Slurm job 77");
  expect(task("1").status).toBe(0);
  expect(ngal(command, { env }).status).toBe(0);
  expect(rows(folder, "sweep.csv").map(({ status }) => status)).toEqual(["pending", "done"]);

  rmSync(env.QUEUE);
  expect(ngal([...command, "--max-time", "0.001"], { env }).stderr).toContain("Submitted 1 member ");
  expect(task("0").status).toBe(75);
  expect(text("bin/calls")).toBe("--parsable --time=5 job.sh\n--parsable --time=5 job.sh\nrequeue 77_0\n");
  expect(existsSync(path("executed"))).toBe(false);
});

it("splits a sweep that is longer than the cluster's arrays, and waits for all of them", () => {
  const env = withCommands("small", {
    sbatch: `echo "$@" >>"$CALLS"; wc -l <"$CALLS"`,
    squeue: "echo 1",
    scontrol: "echo 'MaxArraySize            = 2'",
  });
  const command = ["sweep", HEAT, "--vary", "seed=1,2,3,4,5", "--slurm", "--jobs", "1", "--out", "split"];
  expect(ngal(command, { env }).stderr).toContain("Submitted 5 members as Slurm jobs 1, 2, 3");
  expect(exec("bash", [path("split/job.sh"), "2"], { env: { SLURM_ARRAY_TASK_ID: "1" } }).status).toBe(0);
  expect(ngal(command, { env }).stderr).toContain("Under way: Slurm job 1.");
  expect(rows("split/sweep.csv").map(({ status }) => status === "done")).toEqual([false, false, false, true, false]);
  expect(text("small/calls").trim().split("\n")).toEqual([
    "--parsable --array=0-1%1 job.sh 0",
    "--parsable --array=0-1%1 --dependency=afterany:1 job.sh 2",
    "--parsable --array=0-0%1 --dependency=afterany:2 job.sh 4",
  ]);
});
