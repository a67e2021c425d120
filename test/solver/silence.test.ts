import { describe, expect, it } from "vitest";
import { CIRCLE, errorOf, eventsFrom, solve } from "./harness.ts";
import { ONE_UNIT } from "./problems.ts";

/** Each case comes twice: with a method that cannot solve it, which must say so, and with one that can, which must not. */
describe("a run warns when it is wrong, and only then", () => {
  const often = { output: { every: 0.05 } };
  const RESIDUAL = /residual has added up/;

  it.each([
    {
      name: "a source far from the packet",
      common: { ...often, pde: { rhs: "exp(-(x - 15)^2)", exact: "exp(-x^2) + t*exp(-(x - 15)^2)" } },
      poor: ONE_UNIT,
      good: {},
      warning: RESIDUAL,
      window: [-5, 20],
    },
    {
      name: "a fast oscillation",
      common: { ...ONE_UNIT, ...often, pde: { velocity: "60*cos(120*t)", exact: "exp(-(x - 0.5*sin(120*t))^2)" } },
      poor: { integrator: { type: "rk4", step: 0.05 } },
      good: { integrator: { type: "rk4", step: 0.002 } },
      warning: RESIDUAL,
    },
    {
      name: "an error made between two saved times",
      common: { ...ONE_UNIT, pde: { rhs: "-8*exp(-8*t)*u", exact: "exp(exp(-8*t) - 1 - x^2)" }, output: { every: 1 } },
      poor: { integrator: { type: "euler", step: 0.1 } },
      good: { integrator: { type: "rk4", step: 0.02 } },
      warning: RESIDUAL,
    },
    {
      name: "a wave that enters the sampled region",
      common: { time: { end: 3 }, network: { units: 12 } },
      poor: { pde: { domain: CIRCLE, velocity: 1, exact: "exp(cos(x - t))" }, sampler: { lower: 2, upper: 4 } },
      good: { pde: { domain: CIRCLE, velocity: 1, exact: "exp(cos(x - t))" } },
      warning: /enforced only from sampler.lower/,
    },
  ])("for $name", async ({ common, poor, good, warning, window }) => {
    const wrong = await solve({ ...common, ...poor });
    expect(errorOf(wrong, wrong.last, window)).toBeGreaterThan(0.03);
    expect(wrong.warnings).toContainEqual(expect.stringMatching(warning));
    const right = await solve({ ...common, ...good });
    expect(errorOf(right, right.last, window)).toBeLessThan(1e-3);
    expect(right.warnings).toEqual([]);
  });

  it("for a window on the line, whose faces have no condition", async () => {
    const pde = { velocity: 1, exact: "sin(x - t)" };
    const { warnings } = await solve({ pde, sampler: { lower: -3, upper: 3 }, network: { units: 6 } });
    expect(warnings).toContainEqual(expect.stringMatching(/enforced only from sampler.lower/));
  });

  it("for a field far smaller than the other, which a joint norm would hide", async () => {
    const fields = { p: { rhs: 0, exact: 1000 }, q: { rhs: "-diff(q, x)", exact: "1e-5*exp(5*cos(3*(x - t)))" } };
    const run = await solve({ pde: { domain: CIRCLE, fields }, network: { units: 4 } });
    expect(errorOf(run)).toBeLessThan(1e-3);
    expect(errorOf({ ...run, exact: [run.exact[1]], network: { outputs: [run.network.outputs[1]] } })).toBeGreaterThan(
      0.03,
    );
    expect(run.warnings).not.toEqual([]);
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
