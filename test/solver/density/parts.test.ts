import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { div } from "../../../src/graph/build.ts";
import { spatialDerivative } from "../../../src/graph/derivative.ts";
import { substitute } from "../../../src/graph/walk.ts";
import { logMixture, mixtureMarginal, mixtureValues } from "../../../src/maths/gaussian-density.ts";
import { haltonNormals } from "../../../src/maths/halton.ts";
import { momentsOf, sampleMixture } from "../../../src/maths/mixture.ts";
import { randomStream } from "../../../src/maths/random.ts";
import { sampleMoments } from "../../../src/maths/sample-statistics.ts";
import { average } from "../../../src/maths/vector.ts";
import { LogModel } from "../../../src/solver/density/log/model.ts";
import { Trapezoid } from "../../../src/solver/density/log/trapezoid.ts";
import { processOf } from "../../../src/solver/density/process.ts";
import { createNetwork } from "../../../src/solver/network/create.ts";
import { pack, unpack } from "../../../src/solver/network/ridge-density.ts";
import { fenced } from "../../../src/solver/network/ridge-fence.ts";
import { normalDensity, standardFrame } from "../../../src/solver/network/ridge-network.ts";
import { load, normal, relativeGap, valuesAt } from "../harness.ts";

const vector = (...entries) => Float64Array.from(entries);

function modelOf(pde) {
  const { problem, context } = load({ pde: { initial: normal(0, 1), ...pde } });
  return new LogModel({ ...context, problem }, processOf(problem), { tolerance: 1e-2, maxUnits: 2, paths: 1000 });
}

describe("the equation for log u", () => {
  it("is the stated one divided by u, in a skew frame and with a degenerate diffusion matrix", async () => {
    const diffusion = [
      ["0.2*(1 + t)", 0.1, 0],
      [0.1, 0.3, 0],
      [0, 0, 0],
    ];
    const model = modelOf({ dimension: 3, drift: ["x2 - x1^3", "sin(x1*x3) + t", "-x3*x2"], diffusion });
    const { problem } = model.task;
    const random = randomStream(0);
    const whitening = Matrix.eye(4).add(Matrix.from1DArray(4, 4, [...random.uniforms(12), 0, 0, 0, 0]).mul(0.3));
    const unit = () => ({ coefficient: random.normal(), bias: 0.3, weights: random.normals(3), range: [-99, 99] });
    const fence = { radius: 99, ceiling: 99, mass: 1 };
    const theta = pack({ quadratic: random.normals(10), units: [unit(), unit()], whitening, ...fence });
    const z = [0, 1, 2].map(() => random.normals(20));
    const { startRate } = await new Trapezoid(model, { t: 0.4, theta }, 0.1, theta).collocate(z, new Float64Array(20));

    const [u] = createNetwork(problem, { type: "log-ridge", units: 2 }).outputs;
    const put = (leaf) => (leaf.op === "field" ? leaf.along.reduce(spatialDerivative, u) : undefined);
    const [rhs] = substitute([problem.fields[0].rhs], put);
    const x = await model.paths.map(inverse(whitening), z);
    expect(relativeGap([startRate], valuesAt([div(rhs, u)], x, theta, 0.4))).toBeLessThan(1e-12);
    expect(pack(unpack(3, theta))).toEqual(theta);
  });
});

describe("the paths", () => {
  it("give an affine drift's covariance with no sampling error, to second order in the step", async () => {
    const model = modelOf({ dimension: 2, drift: ["x2", 0], diffusion: [0, 0.5] });
    const drawn = [0, 1].map((i) => randomStream(i).normals(200));
    const start = await model.paths.map(inverse(standardFrame(sampleMoments(drawn))), drawn);
    // Integrated Brownian motion, from the standard normal law to t = 1.
    const exact = vector(2 + 1 / 3, 1.5, 1.5, 2);
    const errors = [];
    for (const steps of [4, 8]) {
      let points = start;
      for (let k = 0; k < steps; k++) {
        ({ points } = await model.paths.step(points, Matrix.eye(3), k / steps, 1 / steps, randomStream(steps, k)));
      }
      errors.push(relativeGap([sampleMoments(points).covariance], [exact]));
    }
    expect(errors[1]).toBeLessThan(5e-4);
    expect(errors[0] / errors[1]).toBeCloseTo(4, 6);
  });

  it("take their frame round with them", async () => {
    const model = modelOf({ dimension: 2, drift: 0, diffusion: 0 });
    const drawn = [0, 1].map((i) => randomStream(i).normals(50));
    const before = await model.paths.map(inverse(standardFrame(sampleMoments(drawn))), drawn);
    const motion = Matrix.from1DArray(3, 3, [0.3, -2, 5, 1, 0.4, -1, 0, 0, 1]);
    const frame = await model.paths.nextFrame(before, Matrix.eye(3), await model.paths.map(motion, before));
    expect(frame.sub(motion).norm()).toBeLessThan(1e-10);
  });
});

describe("a log-ridge density that equals two Gaussians", () => {
  // With y = x1/1.25, they are N(y; ±0.8, 0.36), and their sum is a quadratic and one unit in the logarithm.
  const mixture = [-1, 1].map((side) => ({ mass: 1.5, mean: vector(side, 2, 0), root: vector(0.75, 3, 1) }));
  const x = sampleMixture(mixture, 20_000, randomStream(0));
  const bare = normalDensity(momentsOf(mixture));
  const quadratic = bare.quadratic.slice();
  quadratic[0] += Math.log(0.5 / 0.6) - 0.32 / 0.36;
  [quadratic[1], quadratic[4]] = [-0.8 / 0.36, -1 / 0.36];
  const units = [{ coefficient: 1, bias: 0, weights: vector(1.6 / 0.36, 0, 0), range: [-1, 1] }];
  const z = [x[0].map((value) => value / 1.25), x[1].map((value) => (value - 2) / 3), x[2]];
  const density = fenced({ ...bare, quadratic, units }, z, logMixture(mixture, x));
  const { problem } = load({ pde: { dimension: 3, drift: 0, diffusion: 1, initial: normal(0, 1) } });
  const network = createNetwork(problem, { type: "log-ridge", units: 1 });
  const distribution = network.distribution(pack(density));

  it("has their values, moments, entropy and marginals", () => {
    expect(relativeGap(valuesAt(network.outputs, x, pack(density)), [mixtureValues(mixture, x)])).toBeLessThan(1e-13);
    expect(relativeGap([distribution.moments().covariance], [momentsOf(mixture).covariance])).toBeLessThan(1e-13);
    const grid = Float64Array.from({ length: 161 }, (_, k) => (k - 80) / 16);
    const marginal = mixtureMarginal(mixture, 0, grid);
    expect(relativeGap([distribution.marginal(0, grid)], [marginal])).toBeLessThan(0.01);
    const across = Math.log(2 * Math.PI * Math.E * 3);
    expect(distribution.entropy()).toBeCloseTo(
      marginal.reduce((sum, p) => sum - (p / 48) * Math.log(p / 3), across),
      2,
    );
  });

  it("draws from them", () => {
    const [draws] = distribution.draw(10_000, randomStream(1));
    // E x² = 1 + 0.75², and E x⁴ = 1 + 6·0.75² + 3·0.75⁴, each within four standard errors.
    expect(Math.abs(average(draws.map((value) => value ** 2)) - 1.5625)).toBeLessThan(0.07);
    expect(Math.abs(average(draws.map((value) => value ** 4)) - 5.3242)).toBeLessThan(0.46);
  });

  it("vanishes far out, even where its exponent would grow", () => {
    const wild = { ...density, units: [{ ...density.units[0], coefficient: 50 }] };
    const far = [vector(6, 10, 1e3, 0), vector(2, 2, 2, 1e3), vector(0, 0, 0, 0)];
    expect(Math.max(...valuesAt(network.outputs, far, pack(wild))[0])).toBeLessThan(1e-9);
  });
});

it("Halton's normal points have moments nearer to the law's than random ones", () => {
  const { mean, covariance } = sampleMoments(haltonNormals(5, 4096, randomStream(0)));
  const errors = [...mean, ...covariance.map((entry, k) => entry - Number(k % 6 === 0))];
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.25 / Math.sqrt(4096));
});
