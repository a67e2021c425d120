import { expect, it } from "vitest";
import { CubicTable } from "../../src/maths/cubic-table.ts";

it("a cubic table has its function's values, within its range and beyond", () => {
  const table = new CubicTable(Math.exp, Math.exp, 4);
  for (let x = 0; x < 5; x += 0.0137) expect(Math.abs(table.at(x) / Math.exp(x) - 1)).toBeLessThan(3e-9);
  expect(table.at(Number.NaN)).toBeNaN();
});
