import { describe, expect, it } from "vitest";
import { configFromObject, parseConfig } from "../../src/config/load.ts";
import { TIME, ZERO } from "../../src/graph/build.ts";
import { derivative, spatialDerivative } from "../../src/graph/derivative.ts";
import { substitute, topologicalOrder } from "../../src/graph/walk.ts";
import { TRAP, WAVE } from "../config/samples.ts";
import { valueAt } from "../expression/value-at.ts";

const UNBOUNDED = { type: "unbounded" };
const BOX = { type: "box", lower: 0, upper: 1 };
const read = (pde: object, time: object = { end: 1 }) => configFromObject({ pde: { domain: UNBOUNDED, ...pde }, time });

/** The largest residual of the stated exact solution in the equation, relative to its time derivative. */
function residual({ problem, exact = [] }: ReturnType<typeof read>, x: number[]) {
  const names = problem.fields.map(({ name }) => name);
  const rates = substitute(
    problem.fields.map(({ rhs }) => rhs),
    (leaf) => (leaf.op === "field" ? leaf.along.reduce(spatialDerivative, exact[names.indexOf(leaf.name)]) : undefined),
  );
  const ratios = rates.map((rate, k) => valueAt(rate, x, 0.4) / valueAt(derivative(exact[k], TIME), x, 0.4));
  return Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)));
}

describe("known solutions satisfy the right-hand side", () => {
  it("of two KdV solitons", () => {
    const define = {
      k: [1, "sqrt(5)"],
      phase: [0, 1.5],
      "eta[n]": "k[n]*x - k[n]^3*t + phase[n]",
      f: "1 + exp(eta[1]) + exp(eta[2]) + ((k[1] - k[2])/(k[1] + k[2]))^2*exp(eta[1] + eta[2])",
    };
    const kdv = read({ define, rhs: "-diff(u, x, 3) - 6*u*diff(u, x)", exact: "2*diff(log(f), x, 2)" });
    expect(residual(kdv, [0.3])).toBeLessThan(1e-11);
  });

  it("of transport by a velocity with divergence", () => {
    const stretch = read({ dimension: 2, velocity: "i*x[i]", exact: "sin(sum(i, x[i]*exp(-i*t)))" });
    expect(stretch.problem.form.type).toBe("transport");
    expect(residual(stretch, [0.3, -0.8])).toBeLessThan(1e-13);
  });

  it("of an Ornstein-Uhlenbeck density", () => {
    const define = { "v[i]": "0.3/i + (1 - 0.3/i)*exp(-2*i*t)", "m[i]": "exp(-i*t)" };
    const exact = "prod(i, exp(-(x[i] - m[i])^2/(2*v[i]))/sqrt(2*pi*v[i]))";
    const process = read({ dimension: 3, define, drift: "-i*x[i]", diffusion: 0.3, exact });
    expect(residual(process, [0.3, -0.8, 0.1])).toBeLessThan(1e-12);
  });

  it("of a diffusion that varies, which stays outside the derivatives", () => {
    const varying = read({ diffusion: "x^2", exact: "exp(2*t)*x^2" });
    expect(varying.problem.form).toMatchObject({ type: "fokker-planck", drift: [ZERO] });
    expect(residual(varying, [0.7])).toBeLessThan(1e-14);
    expect(read({ drift: 1, initial: 1 }).problem.form).toMatchObject({ diffusionMatrix: [[ZERO]] });
  });

  it("of a system", () => expect(residual(parseConfig(WAVE, "wave.yaml"), [0.3])).toBeLessThan(1e-14));
});

describe("initial conditions", () => {
  it("take t as the start, and default to the exact solution", () => {
    const time = { start: 2, end: 3 };
    expect(valueAt(read({ rhs: 0, initial: "t*x" }, time).problem.fields[0].initial, [5], 99)).toBe(10);
    expect(valueAt(read({ rhs: 0, exact: "t + x" }, time).problem.fields[0].initial, [5], 99)).toBe(7);
    expect(() => read({ rhs: 0, exact: "x/sqrt(t)" })).toThrow(/not finite at the start/);
  });

  it("are weighted normal densities", () => {
    const gaussians = [
      { weight: -2, mean: "i", variance: [1, 4] },
      { mean: 0, variance: 1 },
    ];
    const [u] = read({ dimension: 2, rhs: 0, initial: { gaussians } }).problem.fields;
    expect(valueAt(u.initial, [1, 0])).toBeCloseTo((-Math.exp(-0.5) + Math.exp(-0.5)) / (2 * Math.PI), 15);
    expect(valueAt(u.initial, [1, 2])).toBeCloseTo((-1 + Math.exp(-2.5)) / (2 * Math.PI), 15);
    expect(u.initialMixture?.[0]).toEqual({ mass: -2, mean: Float64Array.of(1, 2), root: Float64Array.of(1, 2) });
  });

  it("stay in range where the peak overflows and the bell underflows", () => {
    const variance = 1e-8;
    const [u] = read({ dimension: 100, rhs: 0, initial: { gaussians: [{ mean: 0, variance }] } }).problem.fields;
    const logDensity = 100 * (-8 - 0.5 * Math.log(2 * Math.PI * variance));
    expect(Math.log(valueAt(u.initial, Array(100).fill(4e-4)))).toBeCloseTo(logDensity, 9);
  });

  it.each([1e-4, 0.05, 1, 7, 100])("wrap around a periodic domain, with variance %s", (variance) => {
    const domain = { type: "periodic", lower: -1, upper: 1 };
    const [u] = read({ domain, rhs: 0, initial: { gaussians: [{ mean: 4.99, variance }] } }).problem.fields;
    expect(u.initialMixture).toBeUndefined();
    for (const x of [-1, -0.01, 0.4, 1]) {
      const images = Array.from({ length: 201 }, (_, k) => Math.exp(-((x - 4.99 + 2 * (k - 100)) ** 2) / 2 / variance));
      const expected = images.reduce((a, b) => a + b) / Math.sqrt(2 * Math.PI * variance);
      expect(valueAt(u.initial, [x])).toBeCloseTo(expected, 10);
      expect(valueAt(spatialDerivative(u.initial, 0), [x])).not.toBeNaN();
    }
  });
});

it("keeps the trap's right-hand side linear in the dimension", () => {
  const { problem } = parseConfig(TRAP, "trap.yaml", { set: ["pde.dimension=100"] });
  expect(topologicalOrder([problem.fields[0].rhs]).length).toBeLessThan(1500);
});

const HEAT = { rhs: "laplace(u)", initial: 0 };
const ZEROED = { dirichlet: 0 };
const P = { rhs: 0, initial: 0 };

it.each([
  [{ initial: 0 }, /no equation/],
  [{ rhs: 0 }, /no initial condition/],
  [{ ...HEAT, diffusion: 1 }, /pde.diffusion: cannot be given together with rhs/],
  [{ velocity: "u", initial: 0 }, /not on u/],
  [{ velocity: [1, 2], initial: 0 }, /2 entries, but pde.dimension is 1/],
  [{ diffusion: -1, initial: 0 }, /must not be negative/],
  [{ ...HEAT, domain: BOX }, /needs a boundary condition/],
  [{ ...HEAT, boundary: ZEROED }, /only a box has a boundary/],
  [{ ...HEAT, domain: { ...BOX, boundary: ZEROED }, boundary: ZEROED }, /given twice/],
  [{ ...HEAT, domain: BOX, boundary: { ...ZEROED, neumann: 0 } }, /exactly one/],
  [{ ...HEAT, domain: { type: "periodic", lower: 1, upper: 1 } }, /must be above lower/],
  [{ ...HEAT, domain: { type: "periodic" } }, /needs lower and upper/],
  [{ ...HEAT, domain: { type: "unbounded", lower: 0 } }, /sampler.lower/],
  [{ rhs: 0, initial: { gaussians: [{ mean: 0, variance: 0 }] } }, /variance: must be greater than 0/],
  [{ fields: { p: P }, initial: 0 }, /its own initial/],
  [{ fields: { p: { ...P, exact: 0 }, q: P } }, /q has none/],
  [{ fields: { p: { ...P, rhs: "u" } } }, /fields of this system are p/],
  ...["t", "x1", "sin", "reference_p"].map((name) => [{ fields: { [name]: P } }, /is taken/]),
  [{ fields: { "a,b": P } }, /cannot name a field/],
] as [object, RegExp][])("refuses %j", (pde, message) => expect(() => read(pde)).toThrow(message));
