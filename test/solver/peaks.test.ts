import { describe, expect, it } from "vitest";
import { peaksOf } from "../../src/solver/fit/peaks.ts";
import { surveyInitial } from "../../src/solver/fit/survey.ts";
import { errorOf, fit, modelOf, solve } from "./harness.ts";

const RING = { type: "periodic", lower: -20, upper: 40 };
const SEEDS = [0, 1, 2];

describe("the peaks of an initial condition", () => {
  const centresOf = async (pde) => {
    const peaks = await peaksOf(await surveyInitial(modelOf({ pde: { rhs: 0, ...pde }, network: { units: 4 } })));
    return peaks.map(({ mean }) => mean[0]).sort((a, b) => a - b);
  };

  it.each([
    ["one", { domain: RING, initial: "sech(x - 3)" }, [3]],
    ["two of unequal height", { domain: RING, initial: "5*sech(2*x + 10)^2 + sech(x - 2)^2" }, [-5, 2]],
    ["a peak and a trough", { domain: RING, initial: "exp(-(x - 9)^2) - exp(-(x - 14)^2)" }, [9, 14]],
    ["one with a shoulder", { domain: RING, initial: "exp(-x^2) + 0.3*exp(-(x - 1.2)^2)" }, [0.28]],
    ["one in six dimensions", { dimension: 6, initial: "exp(-sum(i, (x[i] - 2)^2))" }, [2]],
  ])("are told apart: %s", async (_, pde, centres) => {
    expect(await centresOf(pde)).toEqual(centres.map((centre) => expect.closeTo(centre, 0)));
  });

  it.each(SEEDS)("get nests of units that do not cancel each other, with seed %i", async (seed) => {
    const pde = { domain: RING, rhs: 0, initial: "3*sech(1.5*x)^2 + sech(0.7*(x - 9))^2" };
    const { fitError, state } = await fit({ pde, seed, network: { units: 10 }, fit: { replicates: 1 } });
    expect(fitError).toBeLessThan(5e-5);
    expect(Math.min(...state.theta.slice(0, 10))).toBeGreaterThan(0);
  });
});

it.each(SEEDS)("brings a few units through a collision of solitons, with seed %i", async (seed) => {
  const define = { a: "exp(1.1*x - 1.1^3*t)", b: "exp(2*x - 8*t + 9)", f: "1 + a + b + (0.9/3.1)^2*a*b" };
  const run = await solve({
    pde: { domain: RING, define, rhs: "-diff(u, x, 3) - 6*u*diff(u, x)", exact: "2*diff(log(f), x, 2)" },
    time: { end: 4 },
    seed,
    network: { units: 10 },
    fit: { replicates: 1 },
    integrator: { type: "rk45" },
  });
  expect(errorOf(run)).toBeLessThan(3e-3);
});
