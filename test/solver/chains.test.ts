import { describe, expect, it } from "vitest";
import { abs, add, sqrt, square } from "../../src/graph/build.ts";
import { spatialDerivative } from "../../src/graph/derivative.ts";
import { average, dot } from "../../src/maths/vector.ts";
import { gridPoints } from "../../src/problem/domain/box.ts";
import { box, CIRCLE, errorOf, modelOf, randomTheta, solve, valuesAt } from "./harness.ts";
import { drawFrom } from "./sampling.ts";

const DENSITIES = {
  solution: abs,
  gradient: (u) => sqrt(add(...[0, 1, 2].map((axis) => square(spatialDerivative(u, axis))))),
};

describe.each(["solution", "gradient"])("%s samples", (type) => {
  it.each([
    [1, CIRCLE],
    [3, CIRCLE],
    [2, box({ dirichlet: 0 }, -1, 2)],
  ])("follow an mlp in %d dimensions on %j", async (dimension, domain) => {
    const pde = { dimension, domain, rhs: 0, initial: 1 };
    const model = modelOf({ pde, network: { type: "mlp", units: 3 }, sampler: { type, samples: 3000 } });
    const theta = randomTheta(model.network, 2);
    const densityAt = (points) => valuesAt([DENSITIES[type](model.network.outputs[0])], points, theta)[0];
    const grid = densityAt(gridPoints(model.problem.domain.bounds, [500, 50, 16][dimension - 1]));
    // The density's own mean tells its samples from flat ones, and from those of any other power of it.
    const [flat, truth] = [average(grid), dot(grid, grid) / grid.length / average(grid)];
    const found = average(densityAt(await drawFrom(model, { t: 0, theta }, 3)));
    expect(Math.abs(found - truth)).toBeLessThan(0.25 * (truth - flat));
  });

  it("carry periodic Gaussians through a run", async () => {
    const pde = { domain: CIRCLE, rhs: "diff(u, x, 2)", exact: "exp(-t)*sin(x)" };
    expect(errorOf(await solve({ pde, network: { units: 6 }, sampler: { type, samples: 200 } }))).toBeLessThan(1e-3);
  });
});

it("follows a packet that uniform samples of its box would miss, by default", async () => {
  const domain = box({ dirichlet: 0 }, -5, 5);
  const pde = { dimension: 3, domain, velocity: [1, 0, 0], exact: "exp(-4*((x1 - t)^2 + x2^2 + x3^2))" };
  const run = await solve({ pde, network: { units: 1 }, integrator: { rtol: 1e-4 } });
  expect(run.method.sampler.type).toBe("solution");
  expect(
    errorOf({ ...run, problem: { ...run.problem, domain: { type: "unbounded" } } }, run.last, [-1, 2]),
  ).toBeLessThan(0.01);
});
