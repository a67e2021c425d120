import { expect, it } from "vitest";
import { faultsOf } from "../../scripts/accuracy/verdict.ts";

const GOOD = { error: 2e-4, estimate: 1e-4, warnings: [] };

it.each([
  [{}, []],
  [{ error: Number.NaN }, ["no reference"]],
  [{ error: 2e-3, estimate: 1e-3 }, ["missed"]],
  [{ warnings: ["doubt"] }, ["warned"]],
  [{ estimate: 1e-5 }, [expect.stringContaining("20 times")]],
  [{ estimate: 4e-3 }, [expect.stringContaining("20 times")]],
  [{ estimate: Number.NaN }, [expect.stringContaining("off by")]],
])("the accuracy check finds in a run with %j: %j", (change, faults) => {
  expect(faultsOf({ ...GOOD, ...change }, 1e-3)).toEqual(faults);
});
