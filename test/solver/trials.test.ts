import { describe, expect, it } from "vitest";
import { createNetwork } from "../../src/solver/network/create.ts";
import { prepare } from "../../src/solver/solve.ts";
import { box, CIRCLE, errorOf, fit, load, solve } from "./harness.ts";

const BURGERS = {
  domain: CIRCLE,
  define: { phi: "1.2 + exp(-0.2*t)*cos(x)" },
  rhs: "0.2*diff(u, x, 2) - u*diff(u, x)",
  exact: "-0.4*diff(phi, x)/phi",
};
const COARSE = { pde: BURGERS, network: { units: 4 }, sampler: { samples: 100 }, integrator: { rtol: 1e-4 } };
const withFit = (settings) => ({ ...COARSE, fit: { replicates: 4, iterations: 8, ...settings } });

describe("choosing among replicates", () => {
  it("hands over the very events that the run would compute", async () => {
    const config = { ...COARSE, network: { units: 10 }, fit: { select: "trial" } };
    const { events } = await fit(config);
    expect(events).toEqual((await solve(config)).events);
  });

  it("keeps the least error estimate, by trial", async () => {
    const [tried, tested] = [await solve(withFit({ select: "trial" })), await solve(withFit({ select: "test" }))];
    expect(tried.last.errorEstimate).toBeLessThanOrEqual(tested.last.errorEstimate);
  });

  it("stops at the first that is acceptable, which is the best fit", async () => {
    const [accepted, tested] = [await fit(withFit({ select: "trial", accept: 100 })), await fit(withFit({}))];
    expect(accepted.state.theta).toEqual(tested.state.theta);
  });

  it("still runs, and warns, when none is acceptable", async () => {
    const run = await solve(withFit({ accept: 1e-9, iterations: 1 }));
    expect(run.method.fit.select).toBe("trial");
    expect(run.last.t).toBe(1);
    expect(run.warnings).not.toEqual([]);
  });

  it("ends as near to the solution as the best fit does, or nearer, by pilot", async () => {
    const overall = (run) => Math.hypot(...run.snapshots.slice(1).map((snapshot) => errorOf(run, snapshot)));
    const [piloted, tested] = [await solve(withFit({ select: "pilot" })), await solve(withFit({}))];
    expect(overall(piloted)).toBeLessThan(1.05 * overall(tested));
  });

  it("flies the pilot on a device's host, and leaves the fits and the trials on the device", async () => {
    const { problem, request, times, context } = load(withFit({ select: "pilot" }));
    const sizes = { host: new Set(), device: new Set() };
    const watched = (seen) => ({
      ...context.backend,
      assembler(system) {
        seen.add(system.size);
        return context.backend.assembler(system);
      },
    });
    const backend = { ...watched(sizes.device), host: watched(sizes.host) };
    await prepare(problem, request, times, { ...context, backend });
    // Four units have four coefficients among twelve parameters; the pilot starts with twelve units.
    expect(sizes.device).toEqual(new Set([4, 12]));
    expect(sizes.host).toContain(36);
  });
});

it("keeps units at an inflow, where moving ones would all leave", async () => {
  const wave = "sin(6*(x - t))";
  const run = await solve({ pde: { domain: box({ dirichlet: wave }), velocity: 1, exact: wave }, time: { end: 2 } });
  expect(errorOf(run)).toBeLessThan(1e-3);
  expect(run.warnings).toEqual([]);
});

it("finds a second, lighter packet in twelve dimensions", async () => {
  const initial = "exp(-sum(i, (x[i] - 1)^2)) + exp(-2*sum(i, (x[i] + 1)^2))";
  const { method, state, problem } = await fit({
    pde: { dimension: 12, rhs: 0, initial },
    network: { units: 2, covariance: "isotropic" },
  });
  const masses = createNetwork(problem, method.network)
    .mixture(Float64Array.from(state.theta), 0)
    .map(({ mass }) => mass / Math.PI ** 6);
  expect(Math.max(...masses)).toBeCloseTo(1, 5);
  expect(Math.min(...masses)).toBeCloseTo(2 ** -6, 5);
});
