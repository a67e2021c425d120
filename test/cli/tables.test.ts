import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { csv, steps } from "../figures/harness.ts";
import { workspace } from "./harness.ts";

const { ngal, path, rows } = workspace();

/** u' = rate(u) from 1, with a table of rate(a) = `slope`·a on [0, 2]. */
function writeProblem(slope) {
  mkdirSync(path("in"), { recursive: true });
  writeFileSync(
    path("in/rate.csv"),
    csv(
      "a,rate",
      steps(9, 0, 2).map((a) => [a, slope * a]),
    ),
  );
  const pde = {
    domain: { type: "periodic", lower: 0, upper: 1 },
    data: { rate: { file: "rate.csv" } },
    rhs: "rate(u)",
    initial: 1,
  };
  const method = { network: { type: "mlp", units: 2, layers: 1 }, integrator: { type: "rk4", step: 0.05 } };
  writeFileSync(
    path("in/run.yaml"),
    JSON.stringify({ pde, time: { end: 0.2 }, output: { every: 0.1, points: 4 }, ...method }),
  );
}

it("keeps a copy of each table, and stops where the solution leaves one's range", () => {
  writeProblem(2);
  expect(ngal(["run", "in/run.yaml", "--out", "first"]).status).toBe(0);
  writeProblem(1);
  expect(ngal(["run", "in/run.yaml", "--out", "first"]).stderr).toContain("a different config");
  writeFileSync(path("first/data/mine.csv"), "");
  expect(ngal(["run", "in/run.yaml", "--out", "first", "--force"]).status).toBe(0);
  expect(readdirSync(path("first/data"))).toEqual(["mine.csv", expect.stringMatching(/^rate-\w{8}\.csv$/)]);

  rmSync(path("in"), { recursive: true });
  renameSync(path("first"), path("moved"));
  const reply = ngal(["resume", "moved", "--end", "1"]);
  expect(reply).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\.csv:10: a ends at 2, but .* at t = 0\.7/),
  });
  expect(Number(rows("moved/solution.csv").at(-1).u)).toBeCloseTo(Math.exp(0.6), 2);
  expect(ngal(["eval", "moved", "--points", "-"], { input: "t,x\n0.6,0\n" }).stdout).toMatch(/0\.6,0,1\.82/);
  expect(existsSync(path("data"))).toBe(false);
});
