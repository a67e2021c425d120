import { expect, it } from "vitest";
import { solve } from "../../src/library.ts";

it("a hinged beam swings on a small network", async () => {
  const hinged = (name) => ({ zero: [name, `diff(${name}, x, 2)`] });
  const fields = {
    w: { rhs: "v", initial: "sin(x)", boundary: hinged("w") },
    v: { rhs: "-diff(w, x, 4)", initial: 0, boundary: hinged("v") },
  };
  const pde = { domain: { type: "box", lower: 0, upper: "pi" }, fields };
  const config = { pde, time: { end: 2 }, output: { every: 1 }, network: { maxUnits: 60 } };
  const warnings = [];
  for await (const { t, evaluate } of solve(config, { threads: 1, onWarning: (text) => warnings.push(text) })) {
    expect(evaluate([1], "v")[0]).toBeCloseTo(-Math.sin(1) * Math.sin(t), 3);
  }
  expect(warnings).toEqual([]);
});
