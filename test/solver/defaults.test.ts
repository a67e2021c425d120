import { expect, it } from "vitest";
import { resolve } from "../../src/solver/solve.ts";
import { box, CIRCLE, load, normal } from "./harness.ts";

const LINE = { rhs: "laplace(u)", initial: "exp(-sum(i, x[i]^2))" };
const RING = { domain: CIRCLE, rhs: "laplace(u)", initial: "sin(x1)" };
const DENSITY = { dimension: 3, drift: "-x[i]", diffusion: 1, initial: normal(1, 1) };
const walled = (dimension, boundary) => ({ ...LINE, dimension, domain: box(boundary) });
const WINDOW = { lower: -1, upper: 1 };
const EXACT = { assembly: "exact" };

function resolved(config) {
  const { problem, request } = load(config);
  return resolve(problem, request);
}

it.each([
  { pde: LINE },
  { pde: RING },
  { pde: { ...RING, dimension: 5 } },
  { pde: RING, network: { layers: 3 }, fit: { type: "adam" } },
  { pde: RING, network: { frozen: "equidistant" }, integrator: { step: 0.1 } },
  { pde: DENSITY },
  { pde: DENSITY, galerkin: EXACT },
  { pde: DENSITY, integrator: { type: "backward-euler", solver: "adam" } },
  { pde: walled(2, { dirichlet: 0 }) },
  { pde: walled(3, { neumann: 0 }) },
  { pde: { ...LINE, initial: "tanh(x)" }, sampler: WINDOW },
])("resolves the method of %j to itself, also by way of a config", (config) => {
  const method = resolved(config);
  expect(resolved({ pde: config.pde, ...JSON.parse(JSON.stringify(method)) })).toEqual(method);
  for (const [name, given] of Object.entries(config)) {
    if (name !== "pde" && given !== WINDOW) expect(method[name]).toMatchObject(given);
  }
});

it.each([
  ["network.layers", /does not apply/, LINE, { network: { type: "gaussian", layers: 2 } }],
  ["network.covariance", /does not apply/, RING, { network: { type: "mlp", covariance: "diagonal" } }],
  ["network.nonnegative", /does not apply/, RING, { network: { type: "mlp", nonnegative: true } }],
  ["fit.learningRate", /does not apply/, LINE, { fit: { learningRate: 0.1 } }],
  ["sampler.kappa", /does not apply/, RING, { sampler: { kappa: 2 } }],
  ["integrator.step", /does not apply/, LINE, { integrator: { type: "rk45", step: 0.1 } }],
  ["integrator.rtol", /does not apply/, LINE, { integrator: { type: "rk4", rtol: 0.1 } }],
  ["integrator.solver", /does not apply/, LINE, { integrator: { type: "esdirk4", solver: "adam" } }],
  ["network.type", /not periodic/, RING, { network: { type: "gaussian" } }],
  ["network.type", /needs a periodic/, LINE, { network: { type: "periodic-gaussian" } }],
  ["network.nonnegative", /linear/, LINE, { network: { frozen: "fitted", nonnegative: true } }],
  ["network.frozen", /equidistant/, RING, { network: { type: "mlp", frozen: "equidistant" } }],
  ["network.boundary", /only a box/, RING, { network: { boundary: "penalty" } }],
  ["network.type", /template/, { ...RING, initial: "x" }, { network: { type: "template" } }],
  ["network.boundary", /Neumann/, walled(3, { neumann: 0 }), { network: { boundary: "built-in" } }],
  ["network.units", /limit/, RING, { network: { type: "mlp", units: 2000 } }],
  ["sampler.type", /mixture/, RING, { sampler: { type: "mixture" } }],
  ["sampler", /both corners/, LINE, { sampler: { lower: 0 } }],
  ["sampler.type", /cannot cover/, LINE, { sampler: { type: "uniform" } }],
  ["network.type", /need not decay/, LINE, { network: { type: "mlp" }, sampler: { type: "solution" } }],
  ["sampler", /below/, LINE, { sampler: { lower: 1, upper: 0 } }],
  ["sampler", /outside/, RING, { sampler: WINDOW }],
  ["sampler.type", /grid/, { ...RING, dimension: 8 }, { sampler: { type: "grid", samples: 1000 } }],
  ["galerkin.metric", /divides by U/, LINE, { network: { nonnegative: false }, galerkin: { metric: "kl" } }],
  ["galerkin.assembly", /gaussian network/, RING, { galerkin: EXACT }],
  ["galerkin.assembly", /l2 metric/, DENSITY, { galerkin: { ...EXACT, metric: "kl" } }],
  ["galerkin.assembly", /own mixture/, LINE, { galerkin: EXACT, sampler: { type: "solution" } }],
  ["galerkin.assembly", /fits the solution/, LINE, { galerkin: EXACT, integrator: { type: "esdirk4" } }],
  ["integrator.step", /limit/, LINE, { integrator: { step: 1e-12 } }],
  ["integrator.maxStep", /limit/, LINE, { integrator: { maxStep: 1e-12 } }],
  ["integrator.minStep", /above/, LINE, { integrator: { minStep: 0.2, maxStep: 0.1 } }],
  ["integrator.iterations", /adam/, LINE, { integrator: { type: "backward-euler", iterations: 5 } }],
  ["integrator.learningRate", /adam/, LINE, { integrator: { type: "backward-euler", learningRate: 1 } }],
  ["sampler.samples", /memory/, DENSITY, { sampler: { samples: 1e8 } }],
  ["fit.samples", /memory/, DENSITY, { fit: { samples: 1e8 } }],
])("refuses %s: %s", (path, reason, pde, sections) => {
  const { problem, request } = load({ pde, ...sections });
  expect(() => resolve(problem, request)).toThrow(
    expect.objectContaining({
      name: "InputError",
      message: expect.stringMatching(reason),
      details: expect.objectContaining({ path: path.split(".") }),
    }),
  );
});
