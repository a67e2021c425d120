import { expect, test } from "vitest";
import { box, line, packet, periodic, referenceFor, relativeGap, unbounded, worstGap } from "./harness.ts";

const ring = periodic(0, "2*pi");
const grid = { type: "grid" };
const cooling = { rhs: "diff(u, x, 2)", exact: "exp(-t)*sin(x + 1)" };

test.each([
  [
    "Burgers",
    {
      domain: ring,
      define: { phi: "1.3 + exp(-0.2*t)*cos(x)" },
      rhs: "0.2*diff(u, x, 2) - u*diff(u, x)",
      exact: "-0.4*diff(phi, x)/phi",
    },
    0,
    6.28,
  ],
  [
    "orders three and four",
    { domain: ring, rhs: "diff(u, x, 3) - diff(u, x, 4)", exact: "exp(-t)*sin(x - t)" },
    0,
    6.28,
  ],
  ["Dirichlet data", { domain: box(0, 1, { dirichlet: cooling.exact }), ...cooling }, 0, 1],
  ["Neumann data", { domain: box(0, 1, { neumann: "(2*x - 1)*exp(-t)*cos(x + 1)" }), ...cooling }, 0, 1],
  [
    "radiation, and a Robin condition",
    {
      define: { known: cooling.exact },
      domain: box(0, 1, {
        x: {
          lower: { robin: { coefficient: 2, value: "2*known - diff(known, x)" } },
          upper: { zero: "diff(u - known, x) + u^4 - known^4" },
        },
      }),
      ...cooling,
    },
    0,
    1,
  ],
  [
    "reflecting walls",
    {
      domain: box(0, "pi", "reflecting"),
      drift: 2,
      diffusion: 1,
      exact: "exp(2*x)/50 + exp(x - 2*t)*(cos(x) + sin(x))",
    },
    0,
    3.14,
  ],
  [
    "order four between walls",
    {
      define: { known: cooling.exact },
      domain: box(0, 2, { zero: ["u - known", "diff(u - known, x)"] }),
      ...cooling,
      rhs: "-diff(u, x, 4)",
    },
    0,
    2,
  ],
  ["inflow", { domain: box(0, 1, { dirichlet: "sin(3*(x - t))" }), velocity: 1, exact: "sin(3*(x - t))" }, 0, 1],
  [
    "a wave",
    {
      domain: box(0, "pi", { dirichlet: 0 }),
      fields: { p: { rhs: "q", exact: "sin(x)*cos(t)" }, q: { rhs: "diff(p, x, 2)", exact: "-sin(x)*sin(t)" } },
    },
    0,
    3.14,
  ],
  [
    "a packet that leaves its first window",
    { domain: unbounded, rhs: "diff(u, x, 2) - 5*diff(u, x)", exact: "exp(-(x - 5*t)^2/(2 + 4*t))/sqrt(0.5 + t)" },
    -20,
    30,
  ],
])("the grid solves %s", async (_, pde, lower, upper) => {
  const found = await referenceFor(pde, { end: 1 }, grid, { intervals: 4 });
  expect(await worstGap(found, line(lower, upper))).toBeLessThan(1e-7);
  expect(found.warnings).toEqual([]);
});

test("a double well relaxes to its Gibbs density", async () => {
  const pde = { domain: unbounded, drift: "x - x^3", diffusion: 0.5, initial: { gaussians: [packet(0, 0.2)] } };
  const { profile } = await (await referenceFor(pde, { end: 10 }, grid)).last();
  const [x] = line(-4, 4);
  const gibbs = x.map((value) => Math.exp(value ** 2 - value ** 4 / 2));
  const mass = gibbs.reduce((a, b) => a + b) * (x[1] - x[0]);
  expect(relativeGap(await profile.values([x]), [gibbs.map((value) => value / mass)])).toBeLessThan(1e-7);
});

test("too few points are reported", async () => {
  const pde = { domain: ring, rhs: "0.02*diff(u, x, 2) - u*diff(u, x)", initial: "sin(x)" };
  const { warnings } = await referenceFor(pde, { end: 1 }, { ...grid, points: 32 });
  expect(warnings).toEqual([expect.stringMatching(/not converged.*reference\.points/)]);
});

test("a solution that blows up is given as far as it exists", async () => {
  const { reference, warnings } = await referenceFor(
    { domain: ring, rhs: "u^2", initial: "1" },
    { end: 1.5 },
    { ...grid, points: 16 },
  );
  expect((await (await reference.at(6)).profile.values([Float64Array.of(1)]))[0][0]).toBeCloseTo(10, 5);
  expect(await reference.at(7)).toEqual({});
  expect(warnings).toEqual([expect.stringMatching(/cannot go on after t = 0\.9/)]);
});
