import fc from "fast-check";
import { expect, it } from "vitest";
import { allocate, covarianceOf, momentsOf, sampleMixture } from "../../src/maths/mixture.ts";
import { randomStream } from "../../src/maths/random.ts";
import { choleskyFactor, invertLower } from "../../src/maths/triangular.ts";
import { average, dot } from "../../src/maths/vector.ts";

const gaussian = (mass, mean, root) => ({ mass, mean: Float64Array.from(mean), root: Float64Array.from(root) });
const near = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));
const MIXTURE = [gaussian(1, [3, 0], [1, 0.5]), gaussian(3, [-1, 2], [1, 0, -0.5, 0.5])];

it("gives the moments of a mixture of diagonal and full Gaussians", () => {
  const { mass, mean, covariance } = momentsOf(MIXTURE);
  expect([mass, ...mean]).toEqual([4, 0, 1.5]);
  expect([...covariance]).toEqual(near([4, -1.875, -1.875, 1.1875], 12));
});

it("subtracts a part of negative mass", () => {
  const { mass, mean, covariance } = momentsOf([gaussian(2, [1], [2]), gaussian(-1, [1], [1])]);
  expect([mass, mean[0], covariance[0]]).toEqual([1, 1, 7]);
});

it("keeps a small variance far from the origin", () => {
  expect(momentsOf([gaussian(1, [1e8], [1e-3])]).covariance[0] / 1e-6).toBeCloseTo(1, 10);
});

it("samples with the mixture's moments", () => {
  const count = 100_000;
  const points = sampleMixture(MIXTURE, count, randomStream(0, "mixture"));
  const { mean, covariance } = momentsOf(MIXTURE);
  expect(points.map(average)).toEqual(near(mean, 1));
  const offsets = points.map((x, i) => x.map((value) => value - mean[i]));
  expect(offsets.flatMap((a) => offsets.map((b) => dot(a, b) / count))).toEqual(near(covariance, 1));
});

it("allocates every sample, with shares that are off by less than one and unbiased", () => {
  const weightLists = fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 8 }).filter((list) => list.some(Boolean));
  const property = fc.property(weightLists, fc.nat(50), (weights, count) => {
    const total = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
    const draws = Array.from({ length: 64 }, (_, k) => allocate(weights, count, (k + 0.5) / 64));
    expect(new Set(draws.map((shares) => shares.reduce((a, b) => a + b)))).toEqual(new Set([count]));
    weights.forEach((weight, k) => {
      const excesses = draws.map((shares) => shares[k] - (count * Math.abs(weight)) / total);
      expect(Math.max(...excesses.map(Math.abs))).toBeLessThan(1);
      expect(Math.abs(average(excesses))).toBeLessThan(2 / 64);
    });
  });
  fc.assert(property, { seed: 1 });
});

it("recovers a triangular root from its covariance, and inverts it", () => {
  const root = [2, 0, 0, -1, 3, 0, 0.5, 4, 0.25];
  const factor = choleskyFactor(covarianceOf(gaussian(1, [0, 0, 0], root)), 3);
  expect([...factor]).toEqual(near(root, 12));
  const inverse = invertLower(factor, 3);
  const entry = (i, j) => [0, 1, 2].reduce((total, k) => total + root[3 * i + k] * inverse[3 * k + j], 0);
  expect(root.map((_, k) => entry(Math.floor(k / 3), k % 3))).toEqual(near([1, 0, 0, 0, 1, 0, 0, 0, 1], 12));
});

it.each([[[1, 2, 2, 1]], [[1, 1, 1, 1]], [[Number.NaN, 0, 0, 1]]])("finds no root of %j", (matrix) => {
  expect(choleskyFactor(Float64Array.from(matrix), 2)).toBeUndefined();
});
