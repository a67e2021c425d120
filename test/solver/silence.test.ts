import { describe, expect, it } from "vitest";
import { CIRCLE, errorOf, eventsFrom, solve } from "./harness.ts";
import { ONE_UNIT } from "./problems.ts";

describe("a run is right, or says that it is not", () => {
  async function expectHonest(config, window) {
    const run = await solve(config);
    if (run.warnings.length === 0) expect(errorOf(run, run.last, window)).toBeLessThan(0.03);
  }
  const often = { output: { every: 0.05 } };

  it("with a source far from the packet", () => {
    const pde = { rhs: "exp(-(x - 15)^2)", exact: "exp(-x^2) + t*exp(-(x - 15)^2)" };
    return expectHonest({ ...ONE_UNIT, ...often, pde }, [-5, 20]);
  });

  it("with steps of rk4 that are too long", () => {
    const pde = { velocity: "60*cos(120*t)", exact: "exp(-(x - 0.5*sin(120*t))^2)" };
    return expectHonest({ ...ONE_UNIT, ...often, pde, integrator: { type: "rk4", step: 0.05 } });
  });

  it("with its error made between two saved times", () => {
    const pde = { rhs: "-8*exp(-8*t)*u", exact: "exp(exp(-8*t) - 1 - x^2)" };
    return expectHonest({ ...ONE_UNIT, pde, integrator: { type: "euler", step: 0.1 }, output: { every: 1 } });
  });

  it("with a wave that enters the sampled part of the line", () => {
    const pde = { velocity: 1, exact: "sin(x - t)" };
    const sampler = { lower: -3, upper: 3 };
    return expectHonest({ pde, sampler, time: { end: 4 }, network: { units: 6 } }, [-3, 3]);
  });

  it("with samples in a part of the domain", () => {
    const pde = { domain: CIRCLE, velocity: 1, exact: "exp(3*cos(x - t))" };
    return expectHonest({ pde, sampler: { lower: 2, upper: 4 }, time: { end: 3 }, network: { units: 6 } });
  });

  it("with a field far smaller than the other", async () => {
    const fields = { p: { rhs: 0, exact: 1000 }, q: { rhs: "-diff(q, x)", exact: "1e-5*exp(5*cos(3*(x - t)))" } };
    const run = await solve({ pde: { domain: CIRCLE, fields }, network: { units: 12 } });
    const small = { ...run, exact: [run.exact[1]], network: { outputs: [run.network.outputs[1]] } };
    if (run.warnings.length === 0) expect(errorOf(small)).toBeLessThan(0.03);
  });
});

it("goes on from the turn of a return trip with the very same events", async () => {
  const pde = { velocity: "2*t", exact: "exp(-(x - t^2)^2)" };
  const run = await solve({ ...ONE_UNIT, pde, time: { end: 1, return: true } });
  const turn = run.events.findIndex(({ snapshot }) => snapshot?.t === 1);
  expect(await eventsFrom(run, run.events[turn].state)).toEqual(run.events.slice(turn + 1));
});

it.each([
  [{ rhs: "exp(-x^2)", exact: "t*exp(-x^2)" }, 1, { lower: -4, upper: 4 }],
  [{ domain: CIRCLE, rhs: "diff(u, x, 2) + sin(x)", exact: "(1 - exp(-t))*sin(x)" }, 12, {}],
])("grows Gaussians from zero in %j", async (pde, units, sampler) => {
  const run = await solve({ pde, network: { units }, sampler, output: { every: 0.05 } });
  expect(errorOf(run)).toBeLessThan(1e-3);
  expect(run.warnings).toEqual([]);
});

it.each(["1/(1 + x^2)", "1/(1 + x^2)^2"])("finds %s, whose tails are algebraic", async (exact) => {
  expect(errorOf(await solve({ pde: { rhs: 0, exact }, network: { units: 6 } }))).toBeLessThan(0.01);
});

it.each([
  [{ rhs: "-pi*sin(pi*t)*exp(-x^2)", exact: "cos(pi*t)*exp(-x^2)" }],
  [{ domain: CIRCLE, rhs: "-pi*sin(pi*t)*sin(x)", exact: "cos(pi*t)*sin(x)" }],
])("passes through zero in %j", async (pde) => {
  const run = await solve({ pde, output: { every: 0.01 } });
  expect(errorOf(run)).toBeLessThan(1e-3);
  expect(run.warnings).toEqual([]);
});
