import { describe, expect, it } from "vitest";
import { momentsOf } from "../../src/maths/mixture.ts";
import { randomStream } from "../../src/maths/random.ts";
import { average, combine, differenceQuotient } from "../../src/maths/vector.ts";
import { createMeasure } from "../../src/solver/galerkin/measure.ts";
import { createGalerkin } from "../../src/solver/galerkin/system.ts";
import { createSampler } from "../../src/solver/sampler/create.ts";
import { modelOf, randomTheta, relativeGap } from "./harness.ts";
import { drawFrom, expectMoments, gaussian, gaussianModel } from "./sampling.ts";

const WINDOW = { lower: -7, upper: 9 };
const random = () => randomStream(0, "samples");

describe("the distribution", () => {
  it.each([
    ["grid", 1, 1e-3],
    ["grid", 2, 1e-2],
    ["uniform", 1, 1e-3],
    ["uniform", 3, 1e-2],
    ["uniform", 6, 0.08],
  ])("of %s samples in %d dimensions is flat", async (type, d, tolerance) => {
    const axes = Array.from({ length: d }, (_, i) => i + 1);
    const { model, instant } = gaussianModel([gaussian(1, axes, 1)], { type, lower: "-i", upper: "3*i" });
    const points = await drawFrom(model, instant);
    expect(points.every((x, i) => x.every((value) => value >= -axes[i] && value <= 3 * axes[i]))).toBe(true);
    expectMoments(
      points,
      momentsOf([
        gaussian(
          1,
          axes,
          axes.map((i) => (4 * i) / Math.sqrt(12)),
        ),
      ]),
      tolerance,
    );
  });

  it("of mixture samples weighs the units equally, and widens them by κ", async () => {
    const units = (masses, kappa) => [
      gaussian(masses[0], [3, 0], [kappa, 0, -kappa, 0.5 * kappa]),
      gaussian(masses[1], [-1, 2], [0.5 * kappa, 0, 0, kappa]),
    ];
    const { model, instant } = gaussianModel(units([9, -1], 1), { type: "mixture", kappa: 2 });
    expectMoments(await drawFrom(model, instant), momentsOf(units([1, 1], 2)), 0.08);
  });

  // The chains give a few per cent of their samples to a wider background, hence the margins.
  it.each([1, 4])("of solution samples in %d dimensions is |U|, also many steps on", async (d) => {
    const units = [gaussian(3, Array(d).fill(5), 1), gaussian(-1, Array(d).fill(-5), 0.5)];
    const { model, instant } = gaussianModel(units, { type: "solution" });
    const truth = momentsOf(units.map((unit) => ({ ...unit, mass: Math.abs(unit.mass) })));
    expectMoments(await drawFrom(model, instant), truth, 0.12);
    expectMoments(await drawFrom(model, instant, 10), truth, 0.12);
  });

  it.each([1, 2, 4])("of gradient samples in %d dimensions is ∝ |∇U|", async (d) => {
    const centre = Array(d).fill(2);
    const { model, instant } = gaussianModel([gaussian(1, centre, 0.5)], { type: "gradient" });
    // With density r·exp(−r²/2), the mean of r² is d + 1 in place of d.
    const truth = momentsOf([gaussian(1, centre, 0.5 * Math.sqrt((d + 1) / d))]);
    expectMoments(await drawFrom(model, instant), truth, 0.12);
  });

  it("of chains follows a packet that moves", async () => {
    const { model } = gaussianModel([gaussian(1, [0, 0], 1)], { type: "solution", samples: 1000 });
    const sampler = createSampler(model, model.method.sampler);
    let batch = {};
    for (let step = 0; step <= 60; step++) {
      const theta = model.network.guess({ units: [gaussian(1, [step / 10, 0], 1)] });
      batch = await sampler({ t: 0, theta }, randomStream(0, step), batch.walkers);
    }
    expect(Math.abs(average(batch.walkers[0]) - 6)).toBeLessThan(0.5);
  });
});

describe("M", () => {
  async function matrixOf(units, sampler, metric, network = {}) {
    const { model, instant } = gaussianModel(units, { samples: 10_000, ...sampler }, network);
    const samples = await createMeasure(model, model.method.sampler, metric)(instant, random());
    const { multiply, vector } = await createGalerkin(model).assemble(instant, samples);
    return Promise.all(Array.from(vector, (_, i) => multiply(vector.map((_, j) => Number(i === j)))));
  }
  const diagonal = (...entries) =>
    entries.map((entry, i) => Float64Array.from(entries, (_, j) => (i === j ? entry : 0)));
  const rows = (...lists) => lists.map((row) => Float64Array.from(row));
  const overFirst = (matrix) => matrix.map((row) => row.map((entry) => entry / matrix[0][0]));

  it.each([
    [{ type: "grid", ...WINDOW }, 1e-6],
    [{ type: "uniform", ...WINDOW }, 1e-6],
    [{ type: "mixture" }, 0.06],
    [{ type: "solution" }, 0.06],
    [{ type: "gradient", ...WINDOW }, 0.15],
  ])("in the l2 metric is Lebesgue's, up to a factor, from %j", async (sampler, tolerance) => {
    const [mass, width] = [2, 0.8];
    const found = await matrixOf([gaussian(mass, [1], width)], sampler, "l2");
    const truth = rows([1, -mass / 2, 0], [-mass / 2, 0.75 * mass ** 2, 0], [0, 0, (0.5 * mass ** 2) / width ** 2]);
    expect(relativeGap(overFirst(found), truth)).toBeLessThan(tolerance);
  });

  it("in the sampler's own metric is weighted by its density", async () => {
    const found = await matrixOf([gaussian(1, [1], 1)], { type: "mixture", kappa: 1 }, "sampled");
    expect(relativeGap(overFirst(found), rows([1, -2 / 3, 0], [-2 / 3, 2 / 3, 0], [0, 0, 1 / 3]))).toBeLessThan(0.05);
  });

  it("in the kl metric is the Fisher matrix of a Gaussian", async () => {
    const network = { covariance: "diagonal", nonnegative: true };
    const found = await matrixOf([gaussian(1, [1, -2], [0.5, 2])], { type: "mixture" }, "kl", network);
    // θ is the root of the mass, the log-widths and the centre.
    expect(relativeGap(found, diagonal(4, 2, 2, 1 / 0.5 ** 2, 1 / 2 ** 2))).toBeLessThan(0.08);
  });
});

it.each([
  [{ type: "mixture" }, "l2"],
  [{ type: "mixture" }, "kl"],
  [{ type: "uniform", ...WINDOW }, "l2"],
  [{ type: "solution" }, "kl"],
])("keeps F smooth in θ within a step, for %j in the %s metric", async (sampler, metric) => {
  const model = modelOf({
    pde: { dimension: 2, rhs: "laplace(u) - u^2", initial: 1 },
    network: { type: "gaussian", units: 3, nonnegative: true },
    sampler: { ...sampler, samples: 200 },
  });
  const theta = randomTheta(model.network);
  const direction = random().normals(theta.length);
  const samples = await createMeasure(model, model.method.sampler, metric)({ t: 0, theta }, random());
  const { assemble } = createGalerkin(model);
  const at = async (by) => (await assemble({ t: 0, theta: combine(theta, [by], [direction]) }, samples)).vector.slice();
  const slope = async (h) => differenceQuotient(await at(h), await at(-h), 2 * h);
  expect(relativeGap([await slope(1e-4)], [await slope(1e-6)])).toBeLessThan(1e-4);
});
