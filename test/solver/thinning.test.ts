import { expect, it } from "vitest";
import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { configFromObject } from "../../src/config/load.ts";
import { randomStream } from "../../src/maths/random.ts";
import { combine, dot } from "../../src/maths/vector.ts";
import { resolveMethod } from "../../src/solver/defaults/resolve.ts";
import { createMeasure } from "../../src/solver/galerkin/measure.ts";
import { createGalerkin } from "../../src/solver/galerkin/system.ts";
import { compileThinning } from "../../src/solver/galerkin/thinning.ts";
import { createModel } from "../../src/solver/model.ts";
import { createMonitor } from "../../src/support/monitor.ts";

const backend = createCpuBackend({ threads: 1 });

/** Twelve units in eight dimensions. The last one is faint and far from the others. */
async function setUp(sampler) {
  const { problem, config } = configFromObject({
    pde: {
      dimension: 8,
      domain: { type: "unbounded" },
      drift: "-x[i]^3",
      diffusion: 0.1,
      initial: { gaussians: [{ mean: 0, variance: 1 }] },
    },
    time: { end: 1 },
    network: { type: "gaussian", units: 12, covariance: "isotropic" },
    sampler,
    galerkin: { metric: "kl" },
    integrator: { type: "backward-euler", step: 0.01 },
  });
  const model = createModel(problem, resolveMethod(problem, config), { backend, seed: 0, monitor: createMonitor() });
  const random = randomStream(0, "units");
  const units = Array.from({ length: 12 }, (_, k) => ({
    mass: k < 11 ? 1 : 1e-6,
    mean: random.normals(8).map((z) => 0.1 * z + (k < 11 ? 0 : 3)),
    root: new Float64Array(8).fill(0.3),
  }));
  const instant = { t: 0, theta: model.network.guess({ units }, random) };
  const all = await (await createMeasure(model, model.method.sampler, "kl")(instant, random)).at(instant);
  return { model, instant, all, few: await compileThinning(model)(all, instant) };
}

it("thinned samples give nearly the same system, also for a faint unit", async () => {
  const { model, instant, all, few } = await setUp({ type: "mixture", kappa: 2, samples: 6000 });
  expect(few.count).toBeLessThan(0.4 * all.count);
  const { assemble, solve } = createGalerkin(model);
  const thin = await assemble(instant, { at: async () => few });
  const { delta } = await solve(thin, { damping: 1e-4 });
  const whole = await assemble(instant, { at: async () => all });
  for (const [i, entry] of whole.diagonal.entries()) expect(Math.abs(thin.diagonal[i] / entry - 1)).toBeLessThan(0.15);
  const best = await solve(whole, { damping: 1e-4 });
  const gap = combine(delta, [-1], [best.delta]);
  expect(dot(gap, await whole.multiply(gap))).toBeLessThan(0.05 * best.residualSquare);
});

it("keeps samples that are few for the unknowns", async () => {
  const { all, few } = await setUp({ type: "mixture", kappa: 2, samples: 900 });
  expect(few).toBe(all);
});
