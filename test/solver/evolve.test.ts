import { describe, expect, it } from "vitest";
import { momentsOf } from "../../src/maths/mixture.ts";
import { box, CIRCLE, errorOf, eventsFrom, fit, normal, relativeGap, solve } from "./harness.ts";
import { HEAT, ONE_UNIT, PACKET } from "./problems.ts";

const SMALL = { network: { units: 8 }, sampler: { samples: 100 }, integrator: { rtol: 1e-5 } };

describe("exact assembly", () => {
  const initial = normal(0.5, 0.3);
  it.each([
    ["a cubic drift", { drift: "-x^3", diffusion: 0.5, initial }, { type: "rk45", rtol: 1e-4 }],
    ["a nonlinear right-hand side", { rhs: "0.5*diff(u, x, 2) - u^2", initial }, { type: "rk4", step: 0.05 }],
    ["backward Euler", { drift: "-x^3", diffusion: 0.5, initial }, { type: "backward-euler", step: 0.01 }],
  ])("agrees with sampling for %s", async (_, pde, integrator) => {
    const common = { pde, time: { end: 0.3 }, network: { units: 1 }, integrator };
    const exact = await solve({ ...common, galerkin: { assembly: "exact" }, sampler: { samples: 2000 } });
    const grid = { type: "grid", lower: -6, upper: 6, samples: 200 };
    const sampled = await solve({ ...common, galerkin: { metric: "l2" }, sampler: grid });
    const change = ({ last, state }) => [last.theta.map((value, k) => value - state.theta[k])];
    expect(relativeGap(change(exact), change(sampled))).toBeLessThan(0.05);
  });
});

describe.each(["built-in", "penalty"])("a %s boundary", (boundary) => {
  it.each([[{ dirichlet: "exp(-t)*sin(x + 1)" }], [{ neumann: "(2*x - 1)*exp(-t)*cos(x + 1)" }]])(
    "follows %j",
    async (condition) => {
      const pde = { domain: box(condition), rhs: "diff(u, x, 2)", exact: "exp(-t)*sin(x + 1)" };
      expect(errorOf(await solve({ ...SMALL, pde, network: { units: 8, boundary } }))).toBeLessThan(1e-3);
    },
  );

  it("is followed by an explicit scheme too", async () => {
    const pde = { domain: box({ dirichlet: "sin(x + t)" }), rhs: "cos(x + t)", exact: "sin(x + t)" };
    const network = { type: "mlp", layers: 1, units: 4, boundary };
    expect(errorOf(await solve({ ...SMALL, pde, network, integrator: { type: "rk45" } }))).toBeLessThan(5e-3);
  });
});

it("imposes a penalty on every face of a cube", async () => {
  const pde = {
    dimension: 3,
    domain: box({ neumann: 0 }),
    rhs: "0.03*laplace(u)",
    exact: "exp(-0.09*pi^2*t)*prod(i, cos(pi*x[i]))",
  };
  const run = await solve({ ...SMALL, pde, network: { type: "template", units: 1 } });
  expect(run.method.network.boundary).toBe("penalty");
  expect(errorOf(run)).toBeLessThan(1e-3);
});

it.each([
  { type: "mlp", units: 5 },
  { type: "periodic-gaussian", units: 8 },
  { type: "template", units: 1 },
])("solves a wave equation as a system, with %j", async (network) => {
  const fields = { p: { rhs: "q", exact: "sin(x - t)" }, q: { rhs: "diff(p, x, 2)", exact: "-cos(x - t)" } };
  expect(errorOf(await solve({ ...SMALL, pde: { domain: CIRCLE, fields }, network }))).toBeLessThan(3e-3);
});

const TRIP = { pde: { velocity: "2*t", exact: "exp(-(x - t^2)^2)" }, time: { start: 0.5, end: 1.5, return: true } };

it.each(["rk45", "esdirk4"])("goes there and back with %s", async (type) => {
  const run = await solve({ ...ONE_UNIT, ...TRIP, integrator: { type } });
  expect(run.snapshots.map(({ t }) => t)).toEqual([0.5, 1, 1.5, 2, 2.5]);
  for (const snapshot of run.snapshots) expect(errorOf(run, snapshot)).toBeLessThan(1e-3);
});

it.each([
  [{ frozen: "equidistant" }, "rk45"],
  [{ frozen: "fitted" }, "esdirk4"],
  [{ frozen: "fitted", type: "mlp" }, "backward-euler"],
])("moves only the coefficients of %j under %s", async (network, type) => {
  const integrator = type === "backward-euler" ? { type, step: 0.01 } : { type };
  const run = await solve({ ...SMALL, pde: HEAT, network: { units: 8, ...network }, integrator });
  expect([...run.last.theta.subarray(8)]).toEqual(run.state.theta.slice(8));
  expect(errorOf(run)).toBeLessThan(0.02);
});

it("grows a solution from zero", async () => {
  const network = { type: "mlp", units: 5 };
  const pde = { domain: CIRCLE, rhs: "diff(u, x, 2) + sin(x)", exact: "(1 - exp(-t))*sin(x)" };
  expect(errorOf(await solve({ ...SMALL, pde, network }))).toBeLessThan(5e-3);
});

it.each([1e-30, 1e30])("is as accurate for a solution of size %d", async (size) => {
  expect(errorOf(await solve({ ...SMALL, pde: { ...HEAT, exact: `${size}*${HEAT.exact}` } }))).toBeLessThan(1e-3);
});

it.each([1e-4, 100])("follows a density of variance %d in 100 dimensions", async (variance) => {
  const deviation = Math.sqrt(variance);
  const pde = { dimension: 100, drift: "-x[i]", diffusion: 2 * variance, initial: normal(deviation, variance) };
  const run = await solve({
    pde,
    time: { end: 0.1 },
    network: { units: 1 },
    sampler: { samples: 1000 },
    fit: { samples: 400 },
    integrator: { rtol: 1e-4 },
  });
  const { mass, mean, covariance } = momentsOf(run.network.mixture(run.last.theta, 0));
  expect(mass).toBeCloseTo(1, 3);
  for (const centre of mean) expect(centre / deviation).toBeCloseTo(Math.exp(-0.1), 4);
  expect(covariance[0] / variance).toBeCloseTo(2 - Math.exp(-0.2), 3);
  expect(run.warnings).toEqual([]);
});

describe("going on from a stored state", () => {
  const loose = { rtol: 1e-3, minStep: 0.005 };
  const two = { pde: { ...PACKET, drift: "-x^3", initial: normal(1, 0.3) }, time: { end: 0.1 }, network: { units: 2 } };
  it.each([
    ["rk45", { ...two, integrator: loose, galerkin: { regularization: 1e-3 } }],
    ["backward Euler", { ...two, integrator: { type: "backward-euler", step: 0.02 } }],
    ["exact assembly", { ...two, integrator: loose, galerkin: { assembly: "exact" } }],
    ["solution samples", { ...two, integrator: loose, sampler: { type: "solution", samples: 100 } }],
    ["gradient samples", { ...two, integrator: { step: 0.02 }, sampler: { type: "gradient", samples: 100 } }],
    ["esdirk4", { pde: HEAT, network: { units: 4 }, integrator: loose }],
  ])("gives the very same events with %s", async (_, config) => {
    const run = await solve({ sampler: { samples: 100 }, fit: { iterations: 10 }, ...config });
    for (const [k, { state }] of run.events.entries()) {
      expect(await eventsFrom(run, JSON.parse(JSON.stringify(state)))).toEqual(run.events.slice(k + 1));
    }
  });
});

it("brings a unit that has died out to rest under backward Euler", async () => {
  const integrator = { type: "backward-euler", step: 0.01 };
  const fitted = await fit({ pde: PACKET, network: { units: 2 }, sampler: { samples: 100 }, integrator });
  const [mass, logWidth, centre] = [[1, 0], Array(2).fill(Math.log(0.3) / 2), [1.2, 50]];
  const history = { rate: [0, 0, 0, -30, 0, 30], damping: 1e-4, relativeRate: 0, residualRate: 0 };
  const events = await eventsFrom(fitted, {
    ...fitted.state,
    saved: 0,
    theta: [...mass, ...logWidth, ...centre],
    stepSize: 0.01,
    history,
  });
  const { theta } = events.at(-1).state;
  expect(theta[5]).toBeLessThan(55);
  expect(theta[3]).toBeGreaterThan(-5);
});
