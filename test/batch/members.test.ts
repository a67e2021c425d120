import { describe, expect, it } from "vitest";
import { allocate } from "../../src/batch/local.ts";
import { memberName, membersOf } from "../../src/batch/members.ts";
import { combinations, splitValues } from "../../src/batch/vary.ts";
import { HEAT } from "../cli/harness.ts";

describe("--vary", () => {
  it("splits only at commas outside brackets and quotes", () => {
    const values = ["[0, 1]", "diff(u, x, 2)", "{ type: mlp, units: 4 }", '"a,(b"', "'it''s, so'", "o'clock", "-1"];
    expect(splitValues(values.join(", "))).toEqual(values);
  });

  it("forms the product, the last list fastest", () => {
    const rows = combinations(["a=1,2", "b=x,y"]).map((row) => row.map(({ value }) => value).join(""));
    expect(rows).toEqual(["1x", "1y", "2x", "2y"]);
  });

  it.each([
    [["seed"], /expected a key/],
    [["seed=1,,2"], /empty/],
    [["seed=1,1"], /twice/],
    [["seed=1", "seed=2"], /twice/],
    [["pde.rhs=sin(x,2"], /brackets/],
    [[..."abcdef"].map((key) => `${key}=1,2,3,4,5`), /limit/],
    [["network.unit=1,2"], /^--vary network.unit=1: .*units/s],
    [["reference.type=moments"], /needs an equation/],
  ])("refuses %j", (vary, message) => expect(() => membersOf(HEAT, { vary })).toThrow(message));
});

it("fails only the member whose settings clash", () => {
  const members = membersOf(HEAT, { vary: ["reference.type=moments,none"] });
  expect(members.map(({ fault }) => fault?.message)).toEqual([expect.stringContaining("needs an equation"), undefined]);
});

it("gives members distinct and harmless folder names", () => {
  const values = ["a*b", "a+b", "a/b", "A+b", "../..", "$(x)", "x".repeat(300), "x".repeat(301)];
  const names = values.map((value) => memberName([{ key: "pde.rhs", value }]));
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(values.length);
  for (const name of names) expect(name).toMatch(/^\w[\w.=+-]{0,120}$/);
});

it("shares out the cores without oversubscribing them", () => {
  expect(allocate(100, 8, {})).toMatchObject({ jobs: 8, threads: 1 });
  expect(allocate(3, 8, {})).toMatchObject({ jobs: 3, threads: 2 });
  expect(allocate(100, 8, { jobs: 2 })).toMatchObject({ jobs: 2, threads: 4 });
  expect(allocate(100, 8, { threads: 3 })).toMatchObject({ jobs: 2, threads: 3 });
  expect(allocate(100, 8, { devices: [0, 1] })).toMatchObject({ jobs: 2, threads: 4 });
});
