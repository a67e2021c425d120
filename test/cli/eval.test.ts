import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { BIN, fromRoot, HEAT, heatSolution, workspace } from "./harness.ts";

const { ngal, exec, path } = workspace();
const RUN = fromRoot("test/fixtures/run-v1");
const evaluate = (input, folder = RUN) => ngal(["eval", folder, "--points", "-"], { input });

describe("eval", () => {
  it("adds the solution to the rows, in their order and with their other columns", () => {
    const input = '\ufefflabel;t;x\r\n"a, b";0.2;1\r\n=1+1;0;−2\r\n;;\r\n007;0.10000000000000002;3\r\n';
    const lines = evaluate(Buffer.from(input, "utf16le")).stdout.trimEnd().split("\n");
    const given = lines.map((line) => line.slice(0, line.lastIndexOf(",")));
    const [name, ...values] = lines.map((line) => line.slice(line.lastIndexOf(",") + 1));
    expect(given).toEqual(["label,t,x", '"a, b",0.2,1', "'=1+1,0,-2", "007,0.10000000000000002,3"]);
    expect(name).toBe("u");
    const expected = [heatSolution(0.2, 1), heatSolution(0, -2), heatSolution(0.1, 3)];
    expect(values.map(Number)).toEqual(expected.map((value) => expect.closeTo(value, 2)));
  });

  it("names the nearest saved times, and prints nothing else", () => {
    expect(evaluate("t,x1\n0,1\n0.15,1\n")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("stdin:3: t = 0.15 was not saved; the nearest saved times are 0.1 and 0.2"),
    });
  });

  it("does not read a row that is still being written", () => {
    cpSync(RUN, path("torn"), { recursive: true });
    appendFileSync(path("torn/parameters.csv"), `0.3${",1".repeat(12)}`);
    expect(evaluate("t,x1\n0.3,1\n", "torn").stderr).toContain("the nearest saved time is 0.2");
  });

  it("ends quietly when its reader does", () => {
    writeFileSync(path("many.csv"), `t,x1\n${"0,1\n".repeat(20_000)}`);
    const pipeline = ["-o", "pipefail", "-c", '"$@" | head -n 1', "-", process.execPath, BIN];
    const reply = exec("bash", [...pipeline, "eval", RUN, "--points", "many.csv"]);
    expect(reply).toMatchObject({ status: 0, stdout: "t,x1,u\n", stderr: "" });
  });
});

it("evaluates each field of a system, also on the way back of a return trip", () => {
  const fields = "{ p: { rhs: q, initial: 2 + sin(x) }, q: { rhs: -p, initial: 2 + cos(x) } }";
  const settings = ["pde.rhs=null", "pde.exact=null", `pde.fields=${fields}`, "time={ end: 0.1, return: true }"];
  const reply = ngal(["run", HEAT, "--out", "system", ...settings.flatMap((setting) => ["--set", setting])]);
  expect(reply.status, reply.stderr).toBe(0);
  const [header, row] = evaluate("t,x1\n0.15,1\n", "system").stdout.split("\n");
  const [p, q, cos, sin] = [2 + Math.sin(1), 2 + Math.cos(1), Math.cos(0.05), Math.sin(0.05)];
  expect(header).toBe("t,x1,p,q");
  const expected = [0.15, 1, p * cos + q * sin, q * cos - p * sin];
  expect(row.split(",").map(Number)).toEqual(expected.map((value) => expect.closeTo(value, 2)));
});
