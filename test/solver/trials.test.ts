import { describe, expect, it } from "vitest";
import { average } from "../../src/maths/vector.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { prepare } from "../../src/solver/solve.ts";
import { CIRCLE, errorOf, fit, load, solve } from "./harness.ts";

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

  // A smooth start says nothing of the walls that it will steepen into.
  const STEEPENING = { rhs: "0.05*diff(u, x, 2) + 3*(u - u^3)", initial: "0.3*sin(x)" };
  // Two units cannot hold three bumps. The best fit spends them on the two that fade.
  const FADING = {
    define: { start: "3*exp(-10*sin(x/2)^2) + 2*exp(-10*sin((x - 1.7)/2)^2) + exp(-10*cos(x/2)^2)" },
    rhs: "-4*cos(x)*u",
    exact: "start*exp(-4*cos(x)*t)",
  };
  const choosing = (select, equation, units, seed = 0) =>
    solve({
      seed,
      pde: { domain: CIRCLE, ...equation },
      network: { units },
      sampler: { samples: 100 },
      integrator: { rtol: 1e-3 },
      fit: { replicates: 6, iterations: 30, tolerance: 0, select },
    });

  it("gives up the best fit for one whose trial has a smaller estimate", async () => {
    const shares = [];
    for (const seed of [0, 1, 2]) {
      const [tried, tested] = [
        await choosing("trial", STEEPENING, 4, seed),
        await choosing("test", STEEPENING, 4, seed),
      ];
      expect(tried.fitError).toBeGreaterThan(tested.fitError);
      shares.push(tried.last.errorEstimate / tested.last.errorEstimate);
    }
    expect(Math.max(...shares)).toBeLessThan(1);
    expect(average(shares)).toBeLessThan(0.8);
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

  it("gives up the best fit for one that ends nearer to the solution, by pilot", async () => {
    const overall = (run) => Math.hypot(...run.snapshots.slice(1).map((snapshot) => errorOf(run, snapshot)));
    const [piloted, tested] = [await choosing("pilot", FADING, 2), await choosing("test", FADING, 2)];
    expect(piloted.fitError).toBeGreaterThan(tested.fitError);
    expect(overall(piloted)).toBeLessThan(0.8 * overall(tested));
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
    // Four units have four coefficients among twelve parameters.
    expect(sizes.device).toEqual(new Set([4, 12]));
    expect(Math.min(...sizes.host)).toBeGreaterThan(12);
  });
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
