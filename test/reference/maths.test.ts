import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { BandedMatrix } from "../../src/maths/banded.ts";
import { integrate, midpointScheme } from "../../src/maths/extrapolation.ts";
import { entropyOf, logDensity, logOverlaps } from "../../src/maths/gaussian-density.ts";
import { kernelDensityEntropy } from "../../src/maths/kernel-density.ts";
import { sampleMixture } from "../../src/maths/mixture.ts";
import { randomStream } from "../../src/maths/random.ts";
import { stencilWeights } from "../../src/maths/stencil.ts";

const sheared = { mass: 1, mean: Float64Array.of(1, -1), root: Float64Array.of(0.5, 0, 0.8, 0.3) };

test("banded systems are solved, also with zeros on the diagonal", () => {
  const solves = (half, reach) => {
    const size = 2 * half;
    const random = randomStream(size, reach);
    const [banded, dense] = [new BandedMatrix(size, reach), Matrix.zeros(size, size)];
    for (let i = 0; i < size; i++) {
      for (let j = Math.max(0, i - reach); j <= Math.min(size - 1, i + reach); j++) {
        dense.set(i, j, i === j ? 0 : random.normal());
        banded.entries[banded.indexOf(i, j)] = dense.get(i, j);
      }
    }
    const target = Matrix.columnVector([...random.normals(size)]);
    const solution = Float64Array.from(target.to1DArray());
    banded.factor();
    banded.solve(solution);
    const found = Matrix.columnVector([...solution]);
    expect(dense.mmul(found).sub(target).norm()).toBeLessThan(1e-13 * found.norm());
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 6 }), solves), { seed: 1 });
});

test("stencils have the textbook weights", () => {
  const close = (weights) => Float64Array.from(weights, (weight) => Math.round(12 * weight * 1e9) / 1e9 + 0);
  expect(close(stencilWeights(Float64Array.of(-2, -1, 0, 1, 2), 2))).toEqual(Float64Array.of(-1, 16, -30, 16, -1));
  expect(close(stencilWeights(Float64Array.of(0, 1, 2), 1))).toEqual(Float64Array.of(-18, 24, -6));
});

test("extrapolation follows an oscillator backward through many periods", async () => {
  const scheme = midpointScheme(async (_, [x, v]) => Float64Array.of(v, -x));
  const control = { tolerance: 1e-13, scale: 0, step: 1, attempts: 200 };
  const [x] = await integrate(scheme, Float64Array.of(1, 0), [0, -50], control);
  expect(x).toBeCloseTo(Math.cos(50), 11);
});

test("the overlap of two Gaussians is the mean of one under the other", () => {
  const other = { mass: 1, mean: Float64Array.of(0.5, -0.5), root: Float64Array.of(1, 0.7) };
  const logs = logDensity(sheared, sampleMixture([other], 200_000, randomStream(1)));
  const mean = logs.reduce((sum, log) => sum + Math.exp(log), 0) / logs.length;
  expect(logOverlaps([sheared, other])[1][0]).toBeCloseTo(Math.log(mean), 1.5);
});

test("the kernel density estimate finds the entropy of a Gaussian in two dimensions", () => {
  const estimate = kernelDensityEntropy(sampleMixture([sheared], 5000, randomStream(2)));
  expect(Math.abs(estimate - entropyOf(sheared))).toBeLessThan(0.06);
});
