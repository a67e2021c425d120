/** Every network, equation form and kind of step: what a solve computes, on each backend against the interpreter. */
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { backendOn, host, kernelsMissingOnCuda, openDevices } from "./devices.ts";
import { assemble, evaluate, largest, systemErrors, uncancelled, worstError } from "./oracle.ts";
import { recordSolve } from "./solve.ts";

const periodic = { type: "periodic", lower: 0, upper: "2*pi" };
const unbounded = { type: "unbounded" };
const box = (boundary: object) => ({ type: "box", lower: 0, upper: 1, boundary });
const packet = "exp(-sum(i, i*(x[i] - 3)^2) - (x1 - 3)^4)";
const density = (variance: string) => ({ gaussians: [{ weight: 1, mean: "i", variance }] });
const explicit = { type: "euler", step: 0.05 };
const implicit = { type: "backward-euler", step: 0.05 };

const CASES = {
  "periodic Gaussians, third order": {
    pde: { domain: periodic, rhs: "-0.01*diff(u, x, 3) - u*diff(u, x)", initial: "exp(2*sin(x)) + cos(3*x)" },
    network: { type: "periodic-gaussian", units: 3 },
  },
  "periodic mlp, backward Euler": {
    pde: { domain: periodic, rhs: "0.05*diff(u, x, 2) + (1 + t*sin(x))*(u - u^3)", initial: "exp(sin(2*x))" },
    network: { type: "mlp", layers: 2, units: 4 },
    integrator: implicit,
  },
  "frozen features, a system of two fields, esdirk4": {
    pde: {
      domain: periodic,
      fields: { p: { rhs: "q", initial: "sin(2*x)" }, q: { rhs: "diff(p, x, 2)", initial: "cos(3*x)" } },
    },
    network: { type: "periodic-gaussian", units: 3, frozen: "equidistant" },
    integrator: { type: "esdirk4", rtol: 1, minStep: 0.05 },
  },
  "full Gaussians, velocity form, Lebesgue weights": {
    pde: { dimension: 2, domain: unbounded, velocity: ["sin(x2)", "t - x1"], initial: packet },
    network: { type: "gaussian", units: 2, covariance: "full" },
    galerkin: { metric: "l2" },
  },
  "diagonal Gaussians, sampled from |U|": {
    pde: { dimension: 2, domain: unbounded, rhs: "0.1*laplace(u) - u^2", initial: packet },
    network: { type: "gaussian", units: 2, covariance: "diagonal" },
    sampler: { type: "solution" },
  },
  "non-negative Gaussians, Fokker-Planck, Kullback-Leibler weights, backward Euler": {
    pde: { dimension: 3, domain: unbounded, drift: "(1 - x[i])^3", diffusion: 0.01, initial: density("0.1*i") },
    network: { type: "gaussian", units: 2, covariance: "isotropic", nonnegative: true },
    galerkin: { metric: "kl" },
    integrator: implicit,
  },
  "a density of 1e-41, beyond float32": {
    pde: { dimension: 8, domain: unbounded, drift: "-x[i]", diffusion: 1e8, initial: density("1e9*i") },
    network: { type: "gaussian", units: 1, covariance: "isotropic", nonnegative: true },
    galerkin: { metric: "l2" },
  },
  "mlp in a box, built-in Dirichlet data": {
    pde: { domain: box({ dirichlet: "t*x" }), rhs: "0.1*diff(u, x, 2)", initial: "sin(3*pi*x)" },
    network: { type: "mlp", layers: 1, units: 2, boundary: "built-in" },
  },
  "Gaussians in a box, Neumann data by a penalty": {
    pde: { domain: box({ neumann: "t" }), rhs: "0.1*diff(u, x, 2)", initial: "exp(-30*(x - 0.4)^2)" },
    network: { type: "gaussian", units: 3, boundary: "penalty" },
    time: { end: 1e-4 },
  },
  "a derived network with kinks and ridge units, at a focus": {
    pde: {
      dimension: 3,
      domain: { ...unbounded, focus: { mean: 1, variance: 0.1 } },
      rhs: "laplace(u) - diff(u, x1)^2/10 + sin(x2)",
      initial: "max(min(x1, x2, 2*x3) - 0.5, 0) + log(1 + x3^2)",
    },
    tolerance: 0.5,
    network: { units: 2, quadratic: "full" },
    fit: { iterations: 2 },
    time: { end: 0.5 },
    integrator: { ...implicit, step: 0.5 },
  },
  "the user's formula": {
    pde: { domain: periodic, rhs: "0.1*diff(u, x, 2) - u*diff(u, x)", initial: "exp(sin(x))" },
    network: { formula: "a*exp(b*sin(x - c)) + t", parameters: { a: 2, b: 0.5, c: 0.1 } },
  },
};

const devices = await openDevices();
afterAll(() => {
  for (const device of devices) device.close();
});

const backends = [
  { name: "cpu", backend: host, tolerance: 1e-12 },
  ...devices.map((device) => ({ name: device.name, backend: backendOn(device), tolerance: 5e-5 })),
];

describe.each(Object.entries(CASES))("%s", (_, settings) => {
  let calls: Awaited<ReturnType<typeof recordSolve>>;
  beforeAll(async () => {
    const config = {
      time: { end: 0.05 },
      fit: { samples: 60, iterations: 2, replicates: 1 },
      integrator: explicit,
      ...settings,
      sampler: { samples: 60, ...("sampler" in settings && settings.sampler) },
    };
    const loaded = configFromObject(config);
    // The paths from a focus stay on the float64 host, so only what a device would get is recorded.
    calls = await recordSolve(loaded.problem.domain.focus ? { ...host, host } : host, loaded);
  });

  it.each(backends)("values on $name", async ({ backend, tolerance }) => {
    expect(calls.evaluations.length).toBeGreaterThan(1);
    for (const [outputs, inputs] of calls.evaluations) {
      const actual = await evaluate(backend, outputs, inputs);
      const sizes = interpret(outputs.map(uncancelled), inputs).map(largest);
      interpret(outputs, inputs).forEach((expected, i) => {
        expect(worstError(actual[i], expected, () => sizes[i])).toBeLessThan(tolerance);
      });
    }
  });

  it.each(backends)("M and F on $name", async ({ backend, tolerance }) => {
    expect(calls.assemblies.length).toBeGreaterThan(1);
    for (const [system, inputs] of calls.assemblies) {
      const errors = systemErrors(await assemble(backend, system, inputs), system, inputs);
      for (const [part, error] of Object.entries(errors)) expect(error, part).toBeLessThan(tolerance);
    }
  });
});

it("all of the above used only kernels that the CUDA package has", () => {
  expect(kernelsMissingOnCuda()).toEqual([]);
});
