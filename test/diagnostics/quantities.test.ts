import { describe, expect, test } from "vitest";
import { box, packet, periodic, unbounded } from "../reference/harness.ts";
import { expressionNetwork, observerFor } from "./harness.ts";

const time = { end: 1 };

describe("integrals.csv", () => {
  test("is exact to nine digits in a box, derivatives included", async () => {
    const pde = { dimension: 2, domain: box(0, 1, { neumann: 0 }), rhs: "laplace(u)", initial: "1" };
    const output = { points: 2, integrals: { heat: "u", flux: "t*diff(u, x2)^2" } };
    const { observe } = await observerFor({ pde, time, output }, expressionNetwork(pde, "exp(x1 + 3*x2)"));
    const along = (rate) => Math.expm1(rate) / rate;
    const [{ heat, flux }] = (await observe(0.5)).integrals;
    expect(heat / (along(1) * along(3))).toBeCloseTo(1, 9);
    expect(flux / (4.5 * along(2) * along(6))).toBeCloseTo(1, 9);
  });

  test("has a density's mass unasked, and the low moments of a mixture exactly", async () => {
    const pde = {
      dimension: 5,
      domain: unbounded,
      drift: "-x[i]",
      diffusion: 1,
      initial: { gaussians: [packet(0, 1)] },
    };
    const config = { pde, time, reference: { type: "none" }, output: { integrals: { square: "x2^2*u" } } };
    const { observe, place } = await observerFor(config, { type: "gaussian", units: 2 });
    const { integrals } = await observe(0, place([1, 0, 1], [2, 3, 0.5]));
    expect(integrals).toEqual([{ t: 0, mass: 3, square: expect.closeTo(1 + 2 * 9.25, 9) }]);
  });
});

test("the outside of a shape is empty, and no part of an error", async () => {
  const domain = { ...box(-1, 1, { dirichlet: 0 }), inside: "1 - x1^2 - x2^2" };
  const pde = { dimension: 2, domain, rhs: "laplace(u)", exact: "1" };
  const network = expressionNetwork(pde, "1 + 0.1*(x1^2 + x2^2)");
  const { observe } = await observerFor({ pde, time, output: { points: 4, integrals: { area: "1" } } }, network);
  const { solution, errors, integrals } = await observe(0);
  expect(solution.map(({ u }) => u !== undefined)).toEqual(solution.map(({ x1, x2 }) => Math.hypot(x1, x2) < 1));
  expect(errors[0].rel_l2).toBeCloseTo(0.1 / Math.sqrt(3), 3);
  expect(integrals[0].area).toBeCloseTo(Math.PI, 2);
});

test("with a focus and backward time, errors are taken there at the end, in the user's times", async () => {
  const domain = { ...unbounded, focus: { mean: 1, variance: 0.25 } };
  const pde = { dimension: 3, domain, rhs: "-laplace(u)", exact: "5 + 0*t" };
  const { observe, times } = await observerFor({ pde, time: { start: 2, end: 1 } }, expressionNetwork(pde, "4 + x2"));
  const [first, last] = [await observe(times[0]), await observe(times.at(-1))];
  expect(first).toMatchObject({
    focus: [{ t: 2, value: 5, reference: 5 }],
    errors: [{ rel_l2: undefined }],
    slices: [],
  });
  expect(last.errors[0]).toMatchObject({ t: 1, rel_l2: expect.closeTo(0.1, 2) });
  for (const { axis, x, value } of last.slices) expect(value).toBeCloseTo(axis === 2 ? 4 + x : 5, 12);
  expect(last.slices[0].x).toBeCloseTo(1 - Math.sqrt(3), 12);
});

test.each([
  ["a mixture", unbounded, 1e-12],
  ["another network", box(-3, 4, { dirichlet: 0 }), 0.15],
])("%s gives the marginals of pairs at the end", async (_, domain, error) => {
  const pde = { dimension: 3, domain, drift: 0, diffusion: 1, initial: { gaussians: [packet(0, 1)] } };
  const network =
    domain === unbounded
      ? { type: "gaussian", units: 1 }
      : expressionNetwork(pde, "exp(-sum(i, (x[i] - i/3)^2)/0.5)/(pi/2)^1.5");
  const { observe, place } = await observerFor({ pde, time, reference: { type: "none" } }, network);
  const theta = network.type ? place([1, [1 / 3, 2 / 3, 1], 0.5]) : undefined;
  expect((await observe(0.5, theta)).pair_marginals).toEqual([]);
  const rows = (await observe(1, theta)).pair_marginals;
  const truth = ({ axis_x, axis_y, x, y }) =>
    Math.exp(-2 * ((x - axis_x / 3) ** 2 + (y - axis_y / 3) ** 2)) / (Math.PI / 2);
  expect(rows).toHaveLength(3 * 40 * 40);
  expect(Math.hypot(...rows.map((row) => row.value - truth(row))) / Math.hypot(...rows.map(truth))).toBeLessThan(error);
});

describe("a run with a tolerance", () => {
  async function warningsOf(fields, found) {
    const pde = { dimension: 1, domain: periodic(0, "2*pi"), fields };
    const outputs = found.flatMap((text) => expressionNetwork(pde, text).outputs);
    const { observe, times, warnings } = await observerFor({ pde, time }, { outputs }, { tolerance: 1e-3 });
    for (const t of times) await observe(t);
    return warnings;
  }

  test("is warned once of a small field that misses it on its own scale", async () => {
    const fields = { p: { rhs: "0", exact: "sin(x)" }, q: { rhs: "0", exact: "1e-6*cos(x)" } };
    expect(await warningsOf(fields, ["sin(x)", "1.002e-6*cos(x)"])).toEqual([
      expect.stringMatching(/error of q against the reference is 2.0e-3 at t = 0.25, above the tolerance of 1e-3/),
    ]);
  });

  test("is not warned of a field that is zero but for rounding", async () => {
    const fields = { p: { rhs: "0", exact: "sin(x)" }, q: { rhs: "0", exact: "sin(pi)*cos(x)" } };
    expect(await warningsOf(fields, ["sin(x)", "1e-12*cos(x)"])).toEqual([]);
  });

  test("is not warned of a field that passes through zero", async () => {
    const fields = { p: { rhs: "0", exact: "cos(pi*t)*sin(x)" } };
    expect(await warningsOf(fields, ["(cos(pi*t) + 5e-4)*sin(x)"])).toEqual([]);
  });
});
