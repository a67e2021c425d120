import { describe, expect, it } from "vitest";
import { average } from "../../src/maths/vector.ts";
import { gridPoints } from "../../src/problem/domain/box.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { CIRCLE, errorOf, normal, solve, valuesAt } from "./harness.ts";

/** Integrals at each saved time by the midpoint rule, which is exact to rounding for periodic or decaying solutions. */
function measured({ problem, method, snapshots }, integrands, [lower, upper] = [0, 2 * Math.PI]) {
  const points = gridPoints({ lower: [lower], upper: [upper] }, 1500);
  const values = snapshots.map(
    ({ theta, labels }) => valuesAt(createNetwork(problem, method.network, labels).outputs, points, theta)[0],
  );
  return integrands.map((integrand) => values.map((own) => (upper - lower) * average(own.map(integrand))));
}
const spreadOf = (values) => Math.max(...values) - Math.min(...values);

describe("conserved integrals", () => {
  const KDV = { domain: CIRCLE, rhs: "-u*diff(u, x) - 0.1*diff(u, x, 3)", initial: "1 + cos(x)" };
  const BOTH = [(u) => u, (u) => u * u];

  it.each([
    { tolerance: 1e-2 },
    { network: { units: 6 }, integrator: { rtol: 1e-3 } },
    { network: { type: "mlp", layers: 1, units: 4 }, integrator: { rtol: 1e-3 } },
  ])("hold to 1e-9 with %j, and not by themselves", async (method) => {
    const config = { ...method, output: { every: 0.25 } };
    const kept = await solve({ ...config, pde: { ...KDV, conserve: { mass: "u", energy: "u^2" } } });
    const [mass, energy] = measured(kept, BOTH);
    expect(Math.max(spreadOf(mass), spreadOf(energy))).toBeLessThan(1e-9);
    expect(kept.last.integrals).toEqual({ mass: expect.closeTo(mass[0], 9), energy: expect.closeTo(energy[0], 9) });
    expect(spreadOf(measured(await solve({ ...config, pde: KDV }), BOTH)[1])).toBeGreaterThan(1e-7);
  });

  it.each([{ tolerance: 1e-2 }, { network: { units: 2 } }])(
    "include a density's mass unasked, with %j",
    async (method) => {
      const pde = { drift: "x - x^3", diffusion: 0.2, initial: normal(0.3, 0.1) };
      const [mass] = measured(await solve({ pde, ...method }), [(u) => u], [-12, 12]);
      for (const value of mass) expect(value).toBeCloseTo(1, 9);
    },
  );
});

describe("an integral in the equation", () => {
  it.each([{}, { network: { units: 8 } }, { network: { units: 8 }, integrator: { type: "rk45" } }])(
    "follows the solution with %j",
    async (method) => {
      const pde = { domain: CIRCLE, rhs: "integral(u)/pi - u", exact: "exp(t) + exp(-t)*cos(x)" };
      expect(errorOf(await solve({ pde, ...method }))).toBeLessThan(1e-3);
    },
  );

  it("is exact for a Gaussian's moments in six dimensions", async () => {
    // Selection alone narrows a normal density, and the integral keeps its mass.
    const pde = {
      dimension: 6,
      define: { fitness: "-sum(i, x[i]^2)/2" },
      rhs: "u*(fitness - integral(fitness*u))",
      initial: normal(0, 1),
      exact: "((1 + t)/(2*pi))^3*exp((1 + t)*fitness)",
    };
    const run = await solve({ pde, tolerance: 1e-6 });
    expect(errorOf(run, run.last, [-1, 1])).toBeLessThan(1e-6);
  });
});
