import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { framesOf, planeOf } from "../../src/figures/data/frames.ts";
import { readRun, readRuns } from "../../src/figures/data/run.ts";
import { readTable } from "../../src/figures/data/table.ts";
import { workspace } from "../cli/harness.ts";
import { csv, lineTables, steps, writeRun } from "./harness.ts";

const { path } = workspace();

function read(text, mostCells?) {
  writeFileSync(path("table.csv"), text);
  return Object.fromEntries(Array.from(readTable(path("table.csv"), mostCells), ([name, cells]) => [name, [...cells]]));
}

describe("a table", () => {
  it("leaves out a torn last line, and reads an empty cell as NaN", () => {
    expect(read("t,a\n0,\n1,2e-3\n2,12")).toEqual({ t: [0, 1], a: [Number.NaN, 0.002] });
    expect(read("t,")).toEqual({});
  });

  it("reads the same after a spreadsheet has saved it", () => {
    expect(read("\ufefft,a\r\n0,1\r\n\r\n1,2\r\n")).toEqual({ t: [0, 1], a: [1, 2] });
  });

  it("names the line of a damaged row", () => {
    expect(() => read("t,a\n0,1\n0,2\n0\n1,3\n")).toThrow(/table\.csv:4: this row is damaged/);
  });

  it("thins a long file by whole times, evenly, and keeps the last", () => {
    const rows = steps(1000, 0, 999).flatMap((t) => [1, 2, 3].map((x) => [Math.round(t), x]));
    const { t, x } = read(csv("t,x", rows), 600);
    expect([...new Set(t)]).toEqual([...Array.from({ length: 63 }, (_, k) => 16 * k), 999]);
    expect(x).toEqual(Array(64).fill([1, 2, 3]).flat());
  });
});

describe("frames", () => {
  it("leave out a saved time that is only partly written", () => {
    const { solution } = lineTables();
    const run = readRun(writeRun(path("torn"), { tables: { solution: solution.slice(0, -40) } }));
    expect(framesOf(run, {}).map(({ at }) => at)).toEqual([0, 0.25, 0.5, 0.75]);
  });

  it("find a system's field, reference and axis", () => {
    const fields = { p: { rhs: "q", initial: 0 }, q: { rhs: "p", initial: 1 } };
    const pde = { dimension: 2, domain: { type: "periodic", lower: 0, upper: 1 }, fields };
    const cells = (a, b) => [0, a, b, 1, 10 * a + b, 3, -10 * a - b];
    const rows = [cells(1, 1), cells(1, 2), cells(2, 3), cells(2, 4)];
    const tables = {
      marginals: csv("t,axis,x,value_p,value_q,reference_p,reference_q", rows),
      solution: csv("t,x1,x2,p,q,reference_p,reference_q", rows),
    };
    const run = readRun(writeRun(path("system"), { config: { pde }, tables }));
    const plain = (strips) => strips.map(({ at, grid, values }) => [at, [...grid], [...values]]);
    expect(plain(framesOf(run, { field: "q", axis: 2, reference: true }))).toEqual([[0, [3, 4], [-23, -24]]]);
    expect(plain(planeOf(run, { field: "q" }, 0))).toEqual([
      [1, [1, 2], [11, 12]],
      [2, [3, 4], [23, 24]],
    ]);
  });
});

it("labels runs by name, else by folder, else by path", () => {
  const [a, b, again] = [path("x", "a"), path("x", "b"), path("y", "a")].map((folder) => writeRun(folder));
  const coarse = writeRun(path("coarse"), { summary: { variant: "coarse" } });
  const labels = (...folders) => readRuns(folders).map((run) => run.label);
  expect(labels(a, coarse)).toEqual(["heat", "heat (coarse)"]);
  expect(labels(a, b)).toEqual(["a", "b"]);
  expect(labels(a, again)).toEqual([a, again]);
});
