import { expect, it } from "vitest";
import { momentsOf } from "../../src/maths/mixture.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { CIRCLE, errorOf, fit } from "./harness.ts";
import { HEAT } from "./problems.ts";

const networkOf = ({ problem, method }) => createNetwork(problem, method.network);
const unitsOf = (fitted) => networkOf(fitted).mixture(Float64Array.from(fitted.state.theta), 0);
const trueError = (fitted) =>
  errorOf({ ...fitted, network: networkOf(fitted) }, { t: 0, theta: Float64Array.from(fitted.state.theta) });

it("finds a packet far from the origin in ten dimensions", async () => {
  const pde = { dimension: 10, rhs: 0, initial: "exp(-sum(i, (x[i] - 20 - i)^2))" };
  const { mass, mean } = momentsOf(
    unitsOf(await fit({ pde, network: { units: 1, covariance: "diagonal" }, fit: { replicates: 1 } })),
  );
  expect(mass / Math.PI ** 5).toBeCloseTo(1, 3);
  expect([...mean]).toEqual(Array.from(mean, (_, i) => expect.closeTo(21 + i, 3)));
});

it("finds a narrow packet far from a wide one", async () => {
  const pde = { rhs: 0, initial: "exp(-x^2) - exp(-25*(x - 40)^2)" };
  const units = unitsOf(await fit({ pde, network: { units: 2 } }));
  expect(units.map(({ mean }) => mean[0]).sort((a, b) => a - b)).toEqual([0, 40].map((x) => expect.closeTo(x, 3)));
});

it("finds a tilted Gaussian's covariance", async () => {
  const pde = { dimension: 2, rhs: 0, initial: "exp(-(x1^2 - 2*x1*x2 + 2*x2^2)/2)" };
  const { covariance } = momentsOf(unitsOf(await fit({ pde, network: { units: 1 } })));
  expect([...covariance]).toEqual([2, 1, 1, 1].map((entry) => expect.closeTo(entry, 3)));
});

it.each(["tanh(x)", "sin(x)", 1, 0])("asks where the solution lives for the initial condition %s", (initial) =>
  expect(fit({ pde: { rhs: 0, initial }, network: { units: 2 } })).rejects.toMatchObject({
    name: "InputError",
    details: { path: expect.arrayContaining(["pde"]), hint: expect.stringContaining("sampler.lower") },
  }),
);

it("takes that hint", async () => {
  const fitted = await fit({
    pde: { rhs: 0, exact: "tanh(x)" },
    network: { units: 3 },
    sampler: { lower: -8, upper: 8 },
  });
  expect(trueError(fitted)).toBeLessThan(0.01);
});

it("refuses an initial condition that is not defined everywhere", () =>
  expect(fit({ pde: { domain: CIRCLE, rhs: 0, initial: "log(sin(x))" }, network: { units: 2 } })).rejects.toMatchObject(
    {
      name: "InputError",
      details: { path: ["pde", "initial"] },
    },
  ));

it.each([{ domain: CIRCLE, exact: "exp(2*sin(3*x))" }, { exact: "sech(x)*cos(2*x)" }])(
  "reports the true error of a rough fit to %j",
  async (pde) => {
    const fitted = await fit({ pde: { rhs: 0, ...pde }, network: { units: 2 } });
    expect(Math.abs(Math.log(fitted.fitError / trueError(fitted)))).toBeLessThan(0.3);
  },
);

it("fits with Adam, the better the longer", async () => {
  const errorAfter = async (iterations) =>
    trueError(
      await fit({
        pde: HEAT,
        network: { type: "mlp", units: 2 },
        fit: { type: "adam", iterations, samples: 100, replicates: 1 },
      }),
    );
  const [short, long] = [await errorAfter(10), await errorAfter(1500)];
  expect(long).toBeLessThan(Math.min(0.05, short / 3));
});

it("keeps the best of its replicates, and depends on the seed alone", async () => {
  const fitWith = (replicates, seed = 0) =>
    fit({ pde: HEAT, seed, network: { type: "mlp", units: 2 }, fit: { replicates, iterations: 5, samples: 100 } });
  const [one, many] = [await fitWith(1), await fitWith(12)];
  expect(many.fitError).toBeLessThanOrEqual(one.fitError);
  expect((await fitWith(1)).state).toEqual(one.state);
  expect((await fitWith(1, 1)).state.theta).not.toEqual(one.state.theta);
});
