import { expect, it } from "vitest";
import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { configFromObject } from "../../src/config/load.ts";
import { randomStream } from "../../src/maths/random.ts";
import { combine, dot } from "../../src/maths/vector.ts";
import { resolveMethod } from "../../src/solver/defaults/resolve.ts";
import { createMeasure } from "../../src/solver/galerkin/measure.ts";
import { createGalerkin } from "../../src/solver/galerkin/system.ts";
import { createModel } from "../../src/solver/model.ts";
import { createMonitor } from "../../src/support/monitor.ts";
import { expectClose } from "../backend/cpu/fixtures.ts";

const host = createCpuBackend({ threads: 1 });

/** The system of units of this width, scattered over a domain of size 1, and how often a band was factored. */
async function systemOf(
  pde,
  type,
  width,
  galerkin,
  { count = 200, covariance = "isotropic", options = {}, backend = host } = {},
) {
  const { problem, config } = configFromObject({
    pde: { rhs: "1e-4*laplace(u) - u*diff(u, x1)", initial: "exp(-x1^2)*cos(2*pi*x1)", ...pde },
    time: { end: 1 },
    network: { type, units: count, covariance },
    sampler: { type: "uniform", samples: 15 * count, ...(pde.domain.type === "unbounded" && { lower: 0, upper: 1 }) },
    galerkin,
    integrator: { type: "euler", step: 0.1 },
  });
  const bands = { count: 0 };
  const factorBand = (...args) => ++bands.count && host.factorBand(...args);
  const context = { backend: { ...backend, factorBand }, seed: 0, monitor: createMonitor() };
  const model = createModel(problem, resolveMethod(problem, config), context);
  const random = randomStream(0, "units");
  const along = (value) => Float64Array.from({ length: problem.dimension }, value);
  const units = Array.from({ length: count }, () => ({
    mass: random.normal() * width ** problem.dimension,
    mean: along(() => random.uniform()),
    root: along(() => width * (1 + 0.3 * random.uniform())),
  }));
  const instant = { t: 0, theta: model.network.guess({ units }, random) };
  const samples = await createMeasure(model, model.method.sampler, "sampled")(instant, random);
  const { assemble, solve } = createGalerkin(model);
  const penalty = { entries: [7, 7 + count].map((index) => ({ index, slope: 2 })), target: 1, weight: 3 };
  const system = (await assemble(instant, { at: async () => ({ ...(await samples.at(instant)), options }) })).withRows([
    penalty,
  ]);
  return { system, ...(await solve(system, { damping: 1e-6 })), bands };
}

/** ‖J (δ − δ′)‖² in the second one's system. */
async function gapBetween(one, other) {
  const gap = combine(one.delta, [-1], [other.delta]);
  return dot(gap, await other.system.multiply(gap));
}

const periodic = { type: "periodic", lower: 0, upper: 1 };

it.each([
  ["a circle", { domain: periodic }, "periodic-gaussian", 0.005, true],
  ["a torus", { dimension: 2, domain: periodic }, "periodic-gaussian", 0.02, true],
  ["a line", { domain: { type: "unbounded" } }, "gaussian", 0.005, true],
  ["an interval", { domain: { ...periodic, type: "box", boundary: { neumann: 1 } } }, "gaussian", 0.005, undefined],
  ["a circle that every unit covers", { domain: periodic }, "periodic-gaussian", 0.1, false],
])("on %s, the system that is chosen is the dense one", async (_, pde, type, width, isBand) => {
  const [chosen, dense] = [await systemOf(pde, type, width, {}), await systemOf(pde, type, width, { solver: "dense" })];
  if (isBand !== undefined) expect(chosen.bands.count > 0).toBe(isBand);
  expect(dense.bands.count).toBe(0);
  for (const part of ["vector", "diagonal"]) expectClose(chosen.system[part], dense.system[part], 1e-6);
  expectClose([chosen.system.targetSquare], [dense.system.targetSquare], 1e-6);
  expectClose(await chosen.system.multiply(dense.delta), await dense.system.multiply(dense.delta), 1e-5);
  expect(await gapBetween(chosen, dense)).toBeLessThan(1e-10 * dense.system.targetSquare);
  if (isBand === false) return;
  const single = await systemOf(pde, type, width, {}, { options: { singlePrecision: true } });
  expect(await gapBetween(single, dense)).toBeLessThan(1e-7 * dense.system.targetSquare);
});

it.each([
  ["four", "isotropic", true],
  ["five", "diagonal", false],
])(
  "conjugate gradients find the band's solution for units of %s parameters, or leave it to the band",
  async (_, covariance, blas) => {
    const backend = createCpuBackend({ threads: 1, blas });
    const solved = (precondition) =>
      systemOf(
        { dimension: 2, domain: periodic },
        "periodic-gaussian",
        0.012,
        {},
        { count: 900, covariance, backend: { ...backend, precondition } },
      );
    const iterated = await solved(backend.precondition);
    const stalled = await solved((...given) => ({ ...backend.precondition(...given), apply: (v) => v }));
    expect([iterated.bands.count, stalled.bands.count]).toEqual([0, 1]);
    expect(await gapBetween(iterated, stalled)).toBeLessThan(1e-7 * stalled.system.targetSquare);
    expect(iterated.residualSquare / stalled.residualSquare).toBeCloseTo(1, 2);
  },
);
