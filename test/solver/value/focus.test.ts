import { describe, expect, it } from "vitest";
import { erf } from "../../../src/maths/erf.ts";
import { createModel } from "../../../src/solver/model.ts";
import { resolve } from "../../../src/solver/solve.ts";
import { dualEstimate } from "../../../src/solver/value/dual-estimate.ts";
import { methodAt } from "../../../src/solver/value/method.ts";
import { lagrangeWeights } from "../../../src/solver/value/trajectory.ts";
import { eventsFrom, load } from "../harness.ts";
import { focus, solveAtFocus } from "./harness.ts";

const normal = (z) => (1 + erf(z / Math.SQRT2)) / 2;
const CONTROL = "laplace(u)/2 - sum(i, diff(u, x[i])^2)/2";
/** exp(−u) solves the heat equation. The initial condition's form holds neither the solution nor its Hessian. */
const WAVE = {
  dimension: 2,
  domain: focus(0, 0.3),
  rhs: CONTROL,
  exact: "2 - log(2 + exp(-t/2)*cos(x1) + 0.5*exp(-2*t)*sin(2*x1))",
};

describe("a run with a focus", () => {
  it("solves a control problem without symmetry over a region", async () => {
    const define = { "v[i]": "1/i + t", well: "sum(i, (x[i] - sin(i))^2/(2*v[i]) + log(v[i])/2)" };
    const pde = {
      dimension: 6,
      domain: focus(0.5, 0.2),
      define,
      rhs: CONTROL,
      exact: "-log(exp(-well) + exp(x1 + t/2)/50)",
    };
    const { error, last, warnings } = await solveAtFocus({ pde });
    expect(error).toBeLessThan(last.errorEstimate);
    expect(last.errorEstimate).toBeLessThan(1e-3);
    expect(warnings).toEqual([]);
  });

  it("gives Black and Scholes's price and hedge, backward from the payoff", async () => {
    const rhs = "0.05*u - 0.05*x*diff(u, x) - 0.045*x^2*diff(u, x, 2)";
    const pde = { domain: focus(50), rhs, terminal: "max(x - 55, 0)" };
    const { value, slope, last } = await solveAtFocus({ pde, time: { start: 1, end: 0 } });
    const d1 = (Math.log(50 / 55) + 0.095) / 0.3;
    const price = 50 * normal(d1) - 55 * Math.exp(-0.05) * normal(d1 - 0.3);
    expect(Math.abs(value / price - 1)).toBeLessThan(1e-3);
    expect(last.errorEstimate).toBeLessThan(1e-3);
    expect(slope / normal(d1)).toBeCloseTo(1, 1.7);
  });

  it("turns a kink with the flow, as for an option on an average", async () => {
    // x2 gathers the integral of a Brownian x1, whose variance is t³/3.
    const pde = { dimension: 2, domain: focus(0), rhs: "diff(u, x1, 2)/2 + x1*diff(u, x2)", initial: "max(x2, 0)" };
    const { value, slope, warnings } = await solveAtFocus({ pde });
    expect(Math.abs(value * Math.sqrt(6 * Math.PI) - 1)).toBeLessThan(1e-3);
    expect(slope).toBeCloseTo(0.5, 2);
    expect(warnings).toEqual([]);
  });

  it("solves a control problem that is a sum over its coordinates, with units along the axes", async () => {
    const pde = { dimension: 3, domain: focus(0), rhs: CONTROL, initial: "sum(i, (x[i]^2 - 1)^2)/4" };
    const { value, warnings } = await solveAtFocus({ pde, sampler: { samples: 500 } });
    const nodes = Array.from({ length: 201 }, (_, k) => (k - 100) / 20);
    const mean =
      nodes.reduce((sum, x) => sum + Math.exp(-(x ** 2) / 2 - (x ** 2 - 1) ** 2 / 4), 0) /
      (20 * Math.sqrt(2 * Math.PI));
    expect(Math.abs(value / (-3 * Math.log(mean)) - 1)).toBeLessThan(1e-3);
    expect(warnings).toEqual([]);
  });

  it("follows a first-order equation, whose paths do not spread", async () => {
    const pde = {
      dimension: 3,
      domain: focus(1),
      rhs: "-sum(i, diff(u, x[i])^2)",
      exact: "sum(i, i*x[i]^2/(1 + 4*i*t))",
    };
    expect((await solveAtFocus({ pde })).error).toBeLessThan(1e-3);
  });

  it("sees a source that switches on between the saved times", async () => {
    const pde = { domain: focus(0), rhs: "laplace(u) + if(t > 0.37, 2, 0)", initial: "x^2" };
    expect((await solveAtFocus({ pde })).value).toBeCloseTo(2 + 2 * 0.63, 2.5);
  });

  it("adds units as the residual asks, and goes on from any state to the same events", async () => {
    const pde = { domain: focus(0, 0.3), rhs: "laplace(u)/2 + (1 + x^2/2)*u/10", initial: "1" };
    const run = await solveAtFocus({ pde, tolerance: 1e-4, sampler: { samples: 400 } });
    const born = run.events.findIndex(({ changes }) => changes);
    expect(run.last.labels).toEqual(run.events.flatMap(({ changes = [] }) => changes.map(({ label }) => label)));
    // Cameron and Martin's formula.
    expect(Math.abs((run.value * Math.sqrt(Math.cos(Math.sqrt(0.1)))) / Math.exp(0.1) - 1)).toBeLessThan(1e-4);
    const stored = JSON.parse(JSON.stringify(run.events[born].state));
    expect(await eventsFrom(run, stored)).toEqual(run.events.slice(born + 1));
  });

  it("warns, with an estimate near the error, if a formula cannot hold the solution", async () => {
    const network = { formula: "a + b*cos(x1)", parameters: { a: 1, b: 0 } };
    const { error, last, warnings } = await solveAtFocus({ pde: WAVE, network });
    expect(last.errorEstimate).toBeGreaterThan(error);
    expect(last.errorEstimate).toBeLessThan(4 * error);
    expect(warnings).toEqual([expect.stringMatching(/above the tolerance.*network\.formula/)]);
  });

  it.each([
    [{ pde: { fields: { p: { rhs: "q", initial: "x" }, q: { rhs: "p", initial: "x" } } } }, /one real field/],
    [{ pde: { rhs: "-diff(u, x, 4)", initial: "x" } }, /second order/],
    [{ sampler: { type: "uniform" } }, /does not apply/],
    [{ network: { type: "mlp" } }, /cannot follow a focus/],
    [{ time: { end: 1, return: true } }, /return trip/],
  ])("refuses %j", ({ pde = { rhs: "laplace(u)", initial: "x" }, ...rest }, reason) => {
    const { problem, request } = load({ pde: { domain: focus(0), ...pde }, ...rest });
    expect(() => resolve(problem, request)).toThrow(reason);
  });
});

describe("the dual-weighted estimate", () => {
  async function estimateOf(pde, formula, thetaAt) {
    const { problem, request, context } = load({
      pde,
      network: { formula, parameters: { a: 0, b: 0 } },
      tolerance: 0.01,
    });
    const model = createModel(problem, methodAt(problem, resolve(problem, request), 0), context);
    return dualEstimate(
      model,
      [0, 0.25, 0.5, 0.75, 1].map((t) => ({ t, theta: thetaAt(t) })),
      20_000,
    );
  }

  it("takes a planted error off the constant, through drift, diffusion and discount", async () => {
    const pde = { domain: focus(1), rhs: "diff(u, x, 2) - x*diff(u, x) - u/2", initial: "x^2" };
    const { theta, networkError, samplingError } = await estimateOf(pde, "a + b*x^2", (t) => [0, Math.exp(-2 * t)]);
    // The paths are Ornstein and Uhlenbeck's, with mean e⁻¹ and variance 1 − e⁻² at the end.
    expect(Math.abs((theta[0] + theta[1]) / Math.exp(-0.5) - 1)).toBeLessThan(1.5 * samplingError);
    expect(networkError + samplingError).toBeLessThan(0.01);
  });

  it("measures what the linearised equation leaves out", async () => {
    // With U = 2 the linearised equation is the heat equation, which misses u = 2 + x/2 − t/8 by 1/8.
    const { theta, networkError, size } = await estimateOf(
      { domain: focus(0), rhs: CONTROL, initial: "2 + x/2" },
      "a + b*x",
      () => [2, 0],
    );
    expect(theta[0]).toBeCloseTo(2, 1);
    expect(networkError * size).toBeCloseTo(1 / 8, 1.5);
  });
});

it("interpolates a cubic and its slope exactly", () => {
  const knots = [0, 0.1, 0.4, 1];
  const [value, slope] = lagrangeWeights(knots, 0.3).map((weights) =>
    knots.reduce((sum, t, k) => sum + weights[k] * t ** 3, 0),
  );
  expect([value, slope]).toEqual([expect.closeTo(0.027, 14), expect.closeTo(0.27, 14)]);
});
