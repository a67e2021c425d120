import { beforeAll, describe, expect, it } from "vitest";
import { mixtureValues } from "../../../src/maths/gaussian-density.ts";
import { sampleMixture } from "../../../src/maths/mixture.ts";
import { randomStream } from "../../../src/maths/random.ts";
import { chooseFor } from "../../../src/solver/density/choice.ts";
import { createNetwork } from "../../../src/solver/network/create.ts";
import { resolve } from "../../../src/solver/solve.ts";
import { eventsFrom, fit, load, normal, relativeGap, solve, valuesAt } from "../harness.ts";

const bell = (y, variance) => Math.exp((-y * y) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
const gaussian = (mean, root) => [{ mass: 1, mean: Float64Array.from(mean), root: Float64Array.from(root) }];

/** The relative L2 error, by importance sampling from a Gaussian. */
function errorOf({ problem, method }, { theta, labels }, truth, proposal) {
  const x = sampleMixture(proposal, 3000, randomStream(0, "error"));
  const weights = mixtureValues(proposal, x).map((value) => value ** -0.5);
  const [values] = valuesAt(createNetwork(problem, method.network, labels).outputs, x, theta);
  return relativeGap(...[values, truth(x)].map((found) => [found.map((value, s) => value * weights[s])]));
}

describe("a packet that splits along an oblique direction", () => {
  // Along y the drift is 2 tanh(2y), whose transition density is known (Beneš 1981). Across y, the packet only spreads.
  const pde = {
    dimension: 4,
    define: { y: "sum(j, x[j])/2" },
    drift: "tanh(2*y)",
    diffusion: 0.5,
    initial: normal(0.1, 0.25),
  };
  const truth = (t) => (x) =>
    x[0].map((_, s) => {
      const y = x.reduce((sum, values) => sum + values[s], 0) / 2;
      let along = 0;
      for (let y0 = -4; y0 < 4; y0 += 0.1) along += (0.1 * bell(y0 - 0.2, 0.25) * bell(y - y0, t)) / Math.cosh(2 * y0);
      const across = x.reduce((sum, values) => sum + values[s] ** 2, -y * y);
      return along * Math.cosh(2 * y) * Math.exp(-2 * t) * bell(Math.sqrt(across), 0.25 + t) * bell(0, 0.25 + t) ** 2;
    });
  const config = { pde, time: { end: 0.4 }, tolerance: 1e-2, sampler: { type: "paths", samples: 7000 } };
  let run: Awaited<ReturnType<typeof solve>>;
  beforeAll(async () => {
    run = await solve(config);
  }, 120_000);

  it("meets the tolerance with an honest estimate and no warning", () => {
    for (const snapshot of run.snapshots.slice(1)) {
      const error = errorOf(run, snapshot, truth(snapshot.t), gaussian([0, 0, 0, 0], [0.8, 0.8, 0.8, 0.8]));
      expect(error).toBeLessThan(1e-2);
      expect(Math.abs(Math.log(snapshot.errorEstimate / error))).toBeLessThan(Math.log(3));
    }
    expect(run.warnings).toEqual([]);
  });

  it("starts with no unit, and reports each that comes or goes", () => {
    expect(run.snapshots[0].labels).toEqual([]);
    const alive = new Set();
    for (const { kind, label } of run.events.flatMap(({ changes }) => changes ?? [])) {
      expect(alive.has(label)).toBe(kind === "prune");
      if (!alive.delete(label)) alive.add(label);
    }
    expect(run.last.labels).toEqual([...alive].sort((a, b) => a - b));
    expect(alive.size).toBeGreaterThan(0);
  });

  it("goes on from a stored state to the same bits", async () => {
    const stored = JSON.parse(JSON.stringify(run.events.at(-4).state));
    expect(JSON.stringify(await eventsFrom(run, stored))).toBe(JSON.stringify(run.events.slice(-3)));
  }, 60_000);

  it("warns when its units cannot meet the tolerance, and keeps a size that is given", async () => {
    const short = await solve({
      ...config,
      time: { end: 0.04 },
      tolerance: 1e-3,
      network: { units: 1 },
      sampler: { type: "paths", samples: 5000 },
    });
    expect(short.warnings).toEqual([
      expect.stringMatching(/passed the tolerance of 0.001 by t = .*Raise network.units/),
    ]);
    for (const { theta } of short.snapshots) expect(theta).toHaveLength(short.network.parameterNames.length);
  }, 60_000);
});

it("spreads a narrow start without losing mass or accuracy", async () => {
  const pde = { dimension: 1, drift: 0, diffusion: 0.5, initial: normal(0, 1e-6) };
  const method = { network: { type: "log-ridge" }, sampler: { samples: 5000 } };
  const run = await solve({ pde, time: { end: 0.1 }, tolerance: 1e-2, ...method });
  const exact = gaussian([0], [Math.sqrt(0.1 + 1e-6)]);
  expect(errorOf(run, run.last, (x) => mixtureValues(exact, x), exact)).toBeLessThan(1e-2);
}, 60_000);

it("keeps the mass of a packet that goes round", async () => {
  const pde = { dimension: 2, drift: ["x2", "-x1"], diffusion: 0, initial: normal([1, 0], 0.01) };
  const method = { network: { type: "log-ridge" }, sampler: { samples: 5000 } };
  const run = await solve({ pde, time: { end: 2 }, tolerance: 1e-2, ...method });
  const exact = gaussian([Math.cos(2), -Math.sin(2)], [0.1, 0.1]);
  expect(errorOf(run, run.last, (x) => mixtureValues(exact, x), exact)).toBeLessThan(3e-3);
}, 60_000);

it("fits the logarithm of a formula with two bumps, and finds its mass", async () => {
  const initial = "exp(-sum(i, (x[i] - 0.6)^2)) + 0.5*exp(-sum(i, (x[i] + 0.6)^2))";
  const pde = { dimension: 4, drift: "-x[i]^3", diffusion: 1, initial };
  const fitted = await fit({ pde, tolerance: 1e-2, sampler: { type: "paths", samples: 7000 } });
  const { labels, theta } = fitted.state;
  const truth = (x) => valuesAt([fitted.problem.fields[0].initial], x, [])[0];
  const snapshot = { labels, theta: Float64Array.from(theta) };
  expect(errorOf(fitted, snapshot, truth, gaussian([0, 0, 0, 0], [1, 1, 1, 1]))).toBeLessThan(1e-2);
  const { mass } = createNetwork(fitted.problem, fitted.method.network, labels).distribution(snapshot.theta).moments();
  expect(mass / (1.5 * Math.PI ** 2)).toBeCloseTo(1, 1);
}, 60_000);

describe("Gaussians by their moments", () => {
  it("follow an affine drift with degenerate noise, and know their error", async () => {
    // Integrated Brownian motion that is slowed at the rate 1.
    const pde = { dimension: 2, drift: ["x2", "-x2"], diffusion: [0, 1], initial: normal([0, 1], 1) };
    const run = await solve({ pde, tolerance: 1e-6 });
    const [cross, variance] = [1 - Math.exp(-1), 1 + 2 * Math.exp(-1)];
    const root = [Math.sqrt(variance), 0, cross / Math.sqrt(variance), Math.sqrt(1 - cross ** 2 / variance)];
    const exact = gaussian([cross, Math.exp(-1)], root);
    const error = errorOf(run, run.last, (x) => mixtureValues(exact, x), exact);
    expect(error).toBeLessThan(1e-6);
    expect(Math.abs(Math.log(run.last.errorEstimate / error))).toBeLessThan(Math.log(3));
    expect(run.notes).toEqual([expect.stringContaining("drift is affine")]);
  });

  it("warn of a drift that bends them", async () => {
    const pde = { dimension: 2, drift: "x[i] - x[i]^3", diffusion: 0.2, initial: normal(0, 0.1) };
    const { warnings } = await solve({ pde, tolerance: 1e-2, galerkin: { assembly: "moments" } });
    expect(warnings).toEqual([expect.stringContaining("does not stay a sum of the Gaussians")]);
  });
});

describe("the choice of a network", () => {
  const bent = { dimension: 5, drift: "-x[i]^3", diffusion: 1, initial: normal(0, 1) };
  const byRhs = (rhs) => ({ dimension: 5, rhs, initial: normal(0, 1) });
  it.each([
    ["log-ridge", { pde: bent }],
    ["log-ridge", { pde: byRhs("laplace(u) + sum(i, diff(x[i]^3*u, x[i]))") }],
    ["moments", { pde: { ...bent, drift: "sin(t)*sum(j, x[j])/3 - x[i]" } }],
    ["moments", { pde: { ...bent, dimension: 60 } }],
    ["log-ridge", { pde: { ...bent, drift: "-abs(x[i])" } }],
    ["mixture", { pde: { ...bent, dimension: 2 } }],
    ["mixture", { pde: { ...bent, initial: "x1*exp(-sum(i, x[i]^2))" } }],
    [undefined, { pde: byRhs("laplace(u) + sum(i, x[i]^3*diff(u, x[i]))") }],
    [undefined, { pde: byRhs("laplace(u) - u^2") }],
    [undefined, { pde: byRhs("-laplace(u)") }],
    [undefined, { pde: { ...bent, diffusion: "1 + x1^2" } }],
    [undefined, { pde: bent, network: { units: 4 } }],
  ])("is %s for %j", (way, config) => {
    const { problem, request } = load(config);
    expect(chooseFor(problem, request)?.way).toBe(way);
  });

  it.each([{ pde: bent }, { pde: { ...bent, drift: 1 } }])("resolves to itself", (config) => {
    const { problem, request } = load(config);
    const method = resolve(problem, request);
    expect(resolve(problem, method)).toEqual(method);
  });

  const log = { type: "log-ridge" };
  it.each([
    [{ pde: byRhs("-u^2"), network: log }, "needs a Fokker-Planck equation"],
    [{ pde: { ...bent, initial: "x1*exp(-sum(i, x[i]^2))" }, network: log }, "positive everywhere"],
    [{ pde: bent, network: log, integrator: { type: "rk4" } }, "integrator.type does not apply"],
    [{ pde: bent, network: log, sampler: { samples: 100 } }, "need at least"],
    [{ pde: bent, network: { type: "gaussian", units: 2 }, sampler: { type: "paths" } }, "paths serve a log-ridge"],
    [{ pde: bent, network: { units: 2 }, galerkin: { assembly: "moments" } }, "needs network.units: 1"],
  ])("refuses %j", (config, message) => {
    const { problem, request } = load(config);
    expect(() => resolve(problem, request)).toThrow(message);
  });
});
