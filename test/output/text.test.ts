import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { inertCell } from "../../src/output/cells.ts";
import { shellWord } from "../../src/output/shell.ts";
import { Table } from "../../src/output/table.ts";
import { workspace } from "../cli/harness.ts";

const { path, text } = workspace();

it("keeps formulas out of cells, and numbers as they are", () => {
  for (const formula of ["=1+1", "-u*x", "+A1", "@SUM(A1)", " =1", "\t1"])
    expect(inertCell(formula)).toBe(`'${formula}`);
  for (const plain of ["-1", "-1.5e-3", "+.5", "rk45", "a=b", ""]) expect(inertCell(plain)).toBe(plain);
});

it("quotes words so that a shell reads them back", () => {
  const words = fc.sample(fc.string({ unit: fc.constantFrom(..."a '\"$`\\\n;*~#!(){}=%é") }), {
    seed: 1,
    numRuns: 300,
  });
  const printed = execFileSync("bash", ["-c", `printf '%s\\0' ${words.map(shellWord).join(" ")}`], {
    encoding: "utf8",
  });
  expect(printed.split("\0").slice(0, -1)).toEqual(words);
});

it("writes numbers that read back exactly, and goes on from a given length", () => {
  const first = new Table(path("table.csv"), ["t", "a,b"]);
  first.append([0.1 + 0.2, undefined]);
  first.flush();
  const { length } = first;
  first.append([1, 1]);
  first.flush();
  first.close();
  const second = new Table(path("table.csv"), ["t", "a,b"], length);
  second.append([2, 5e-324]);
  second.flush();
  second.close();
  expect(text("table.csv")).toBe('t,"a,b"\n0.30000000000000004,\n2,5e-324\n');
});
