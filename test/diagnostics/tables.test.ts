import { expect, test } from "vitest";
import { box, packet, periodic, unbounded } from "../reference/harness.ts";
import { expressionNetwork, observerFor } from "./harness.ts";

const time = { end: 1 };
const normal = (x, mean, variance) => Math.exp(-((x - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
const largest = (rows, gap) => Math.max(...rows.map((row) => Math.abs(gap(row))));

test("a system has a column for each field", async () => {
  const fields = { p: { rhs: "q", exact: "sin(x1)" }, q: { rhs: "p", exact: "cos(x2)" } };
  const pde = { dimension: 2, domain: periodic(0, "2*pi"), fields };
  const { observer, observe, network } = await observerFor({ pde, time }, { type: "mlp", units: 2, layers: 1 });
  expect(observer.tables).toEqual({
    errors: ["t", "residual", "error_estimate", "rel_l2", "rel_l2_cumulative", "paper_e_l2"],
    solution: ["t", "x1", "x2", "p", "q", "reference_p", "reference_q"],
    marginals: ["t", "axis", "x", "value_p", "value_q", "reference_p", "reference_q"],
  });
  const { errors, solution, marginals } = await observe(0, new Float64Array(network.parameterNames.length));
  expect(errors[0]).toMatchObject({ residual: 0.01, error_estimate: 0.02, rel_l2: 1 });
  expect(solution).toHaveLength(64 * 64);
  expect(largest(solution, (row) => row.reference_q - Math.cos(row.x2))).toBeLessThan(1e-14);
  expect(
    largest(marginals, (row) => row.reference_p - (row.axis === 1 ? 2 * Math.PI * Math.sin(row.x) : 0)),
  ).toBeLessThan(0.01);
});

test("components, weighed by the coefficients, add up to the solution", async () => {
  const pde = { dimension: 1, domain: periodic(0, 1), rhs: "0", initial: "1" };
  const config = { pde, time, output: { components: true, points: 10 } };
  const { observe, network } = await observerFor(config, { type: "mlp", units: 2, layers: 2 });
  const theta = Float64Array.from(network.parameterNames, (_, k) => Math.sin(k + 1));
  const { solution, components } = await observe(0, theta);
  expect(components.map((row) => row.x1)).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]);
  const sums = components.map((row) => theta[0] * row.component_1 + theta[1] * row.component_2);
  expect(solution.map((row) => row.u)).toEqual(sums.map((sum) => expect.closeTo(sum, 12)));
});

test("marginals of Gaussians are exact", async () => {
  const pde = { dimension: 3, domain: unbounded, velocity: "i", initial: { gaussians: [packet(0, 0.25, 2)] } };
  const { observe, place } = await observerFor({ pde, time }, { type: "gaussian", units: 1 });
  const { marginals } = await observe(1, place([1, 1, 0.4]));
  expect(largest(marginals, (row) => row.reference - 2 * normal(row.x, row.axis, 0.25))).toBeLessThan(1e-11);
  expect(largest(marginals, (row) => row.value - normal(row.x, 1, 0.16))).toBeLessThan(1e-13);
});

test.each([
  [2, box(-2, 3, { dirichlet: 0 }), 0.01],
  [2, unbounded, 0.01],
  [4, unbounded, 0.06],
])("other networks get moments and marginals by quadrature, in %i dimensions", async (dimension, domain, tolerance) => {
  const pde = { dimension, domain, drift: 0, diffusion: 1, initial: { gaussians: [packet(0.5, 0.25)] } };
  const network = expressionNetwork(pde, "exp(-2*sum(i, (x[i] - 0.5)^2))/(pi/2)^(d/2)");
  const window = { lower: Array(dimension).fill(-2), upper: Array(dimension).fill(3) };
  const { observe } = await observerFor({ pde, time }, network, { window });
  const { marginals, moments } = await observe(0);
  expect([marginals[0].x, marginals.at(-1).x]).toEqual([-2, 3]);
  expect(largest(marginals, (row) => row.value - normal(row.x, 0.5, 0.25))).toBeLessThan(tolerance);
  const truth = {
    mass: 1,
    mean_2: 0.5,
    cov_1_1: 0.25,
    cov_1_2: 0,
    entropy: (dimension / 2) * Math.log((Math.PI * Math.E) / 2),
  };
  expect(largest(Object.keys(truth), (name) => moments[0][name] - truth[name])).toBeLessThan(tolerance / 2);
});

test.each([
  ["a stated solution", { rhs: "0", exact: "exp(-(x - 40 - 10*t)^2)" }, 40, 50],
  ["a velocity", { velocity: "10 + sin(x)", initial: "exp(-x^2)" }, 0, 10],
  ["a drift", { drift: "10 + sin(x)", diffusion: 0.1, initial: "exp(-x^2)" }, 0, 10],
])("%s fixes one grid that holds the moving solution", async (_, equation, from, to) => {
  const reference = { type: equation.exact ? "exact" : "none" };
  const config = { pde: { dimension: 1, domain: unbounded, ...equation }, time, reference };
  const { observe, place } = await observerFor(config, { type: "gaussian", units: 1 }, { intervals: 10 });
  const gridAt = async (t) => (await observe(t, place([1, t, 1]))).solution.map((row) => row.x1);
  const grid = await gridAt(0);
  expect(await gridAt(1)).toEqual(grid);
  for (const margin of [from - grid[0], grid.at(-1) - to]) expect(Math.abs(margin - 4)).toBeLessThan(2);
});

test("with nothing to go by, the grid follows the network", async () => {
  const pde = { dimension: 1, domain: unbounded, rhs: "u", initial: "exp(-x^2)" };
  const { observe, place } = await observerFor({ pde, time }, { type: "gaussian", units: 1 });
  const { solution } = await observe(1, place([1, 100, 2]));
  expect([solution[0].x1, solution.at(-1).x1]).toEqual([91, 109]);
});
