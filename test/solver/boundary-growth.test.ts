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

it.each([
  ["a hot end beside a start at zero", { lower: { dirichlet: 1 }, upper: { neumann: 0 } }, 0, 1],
  ["radiation", { lower: { dirichlet: 2 }, upper: { zero: "diff(u, x) + u^4" } }, "2 - x + sin(pi*x)^2", 1],
])("%s settles", async (_, x, initial, steady) => {
  const pde = { domain: { type: "box", lower: 0, upper: 1, boundary: { x } }, rhs: "diff(u, x, 2)", initial };
  const config = { pde, time: { end: 4 }, output: { every: 2 }, network: { maxUnits: 60 } };
  const values = [];
  const onWarning = (text) => values.push(text);
  for await (const { t, evaluate } of solve(config, { threads: 1, onWarning }))
    if (t === 4) values.push(...evaluate([1]));
  expect(values).toEqual([expect.closeTo(steady, 3)]);
});
