import { describe, expect, it } from "vitest";
import { CIRCLE, errorOf, normal, solve } from "./harness.ts";
import { HEAT, ONE_UNIT, PACKET } from "./problems.ts";

describe("warnings", () => {
  it.each([
    { pde: PACKET, ...ONE_UNIT },
    { pde: HEAT, network: { units: 8 } },
  ])("are absent from a good run of %j", async (config) => {
    const run = await solve(config);
    expect(run.warnings).toEqual([]);
    expect(Math.max(errorOf(run), run.last.errorEstimate, run.last.residual)).toBeLessThan(2e-3);
  });

  it("name the setting to change for a poor fit", async () => {
    const { warnings } = await solve({ ...ONE_UNIT, pde: { rhs: 0, initial: "exp(-x^2)*cos(3*x)" } });
    expect(warnings).toEqual([expect.stringMatching(/fit misses.*network\.units/)]);
  });

  it("tell once of a residual that has added up", async () => {
    const pde = { rhs: "-u*diff(u, x)", initial: "exp(-x^2)" };
    const { warnings, last } = await solve({ ...ONE_UNIT, pde, output: { every: 0.1 } });
    expect(warnings).toEqual([expect.stringMatching(/residual.* t = 0\.\d.*network\.units/)]);
    expect(last.residual).toBeGreaterThan(0.1);
  });

  it.each(["euler", "backward-euler"])("tell of a step of %s that is too long", async (type) => {
    const run = await solve({ ...ONE_UNIT, pde: PACKET, integrator: { type, step: 0.1 }, output: { every: 0.1 } });
    expect(run.warnings).toEqual([expect.stringContaining("integrator.step")]);
    expect(Math.abs(Math.log(run.last.errorEstimate / errorOf(run)))).toBeLessThan(Math.log(10));
  });

  it("tell of static samples that the packet has left behind", async () => {
    const pde = { velocity: 20, initial: normal(0, 0.1) };
    const sampler = { type: "uniform", lower: -2, upper: 2, samples: 100 };
    const { warnings } = await solve({ ...ONE_UNIT, pde, sampler, integrator: { step: 0.01 }, output: { every: 0.1 } });
    expect(warnings).toEqual([expect.stringContaining("sampler.type")]);
  });
});

describe("a run that cannot go on", () => {
  async function failureTime(config) {
    const error = await solve({ sampler: { samples: 100 }, time: { end: 2 }, ...config }).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: "NumericalError", advice: expect.stringContaining("integrator.") });
    return Number(error.message.match(/t = ([\d.e+-]*\d)/)[1]);
  }

  it.each([{ type: "rk45" }, { type: "esdirk4" }, { type: "rk4", step: 0.01 }])(
    "names the time at which u' = u² blows up, under %j",
    async (integrator) => {
      const pde = { domain: CIRCLE, rhs: "u^2", initial: 1 };
      const network = { type: "mlp", layers: 1, units: 2 };
      expect(Math.abs((await failureTime({ pde, network, integrator })) - 1)).toBeLessThan(0.1);
    },
  );

  it.each([
    { type: "rk45" },
    { type: "rk45", minStep: 0.01 },
    { type: "esdirk4" },
    { type: "euler", step: 0.02 },
    { type: "backward-euler", step: 0.02, stepping: "parameters" },
    { type: "backward-euler", step: 0.02, stepping: "solution" },
  ])("names the time from which the right-hand side is not finite, under %j", async (integrator) => {
    const pde = { rhs: "sqrt(0.65 - t)*u", initial: normal(0, 1) };
    expect(Math.abs((await failureTime({ ...ONE_UNIT, pde, integrator })) - 0.65)).toBeLessThan(0.05);
  });

  it("stops at the start if the right-hand side is not defined there", async () => {
    expect(
      await failureTime({ pde: { domain: CIRCLE, rhs: "log(u)", initial: "sin(x)" }, network: { units: 4 } }),
    ).toBe(0);
  });
});
