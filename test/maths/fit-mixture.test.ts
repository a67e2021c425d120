import { describe, expect, it } from "vitest";
import { fitMixture } from "../../src/maths/fit-mixture.ts";
import { logMixture } from "../../src/maths/gaussian-density.ts";
import { momentsOf, sampleMixture } from "../../src/maths/mixture.ts";
import { randomStream } from "../../src/maths/random.ts";
import { sampleMoments } from "../../src/maths/sample-statistics.ts";
import { average } from "../../src/maths/vector.ts";

const part = (mass, mean, root) => ({ mass, mean: Float64Array.from(mean), root: Float64Array.from(root) });

describe("a mixture fitted to samples", () => {
  it("finds three parts, also where they lie apart along the narrowest axis", () => {
    const truth = [
      part(0.5, [0, 1, 0], [5, 0.2, 1]),
      part(0.3, [0, -1, 0], [5, 0.2, 1]),
      part(0.2, [1, -1, 5], [1, 0, 0, 0.2, 0.2, 0, 0.5, 0, 0.5]),
    ];
    const points = sampleMixture(truth, 3000, randomStream(0));
    const fitted = fitMixture(points);
    expect(fitted).toHaveLength(3);
    const fresh = sampleMixture(truth, 3000, randomStream(1));
    expect(average(logMixture(truth, fresh)) - average(logMixture(fitted, fresh))).toBeLessThan(0.02);
    const { covariance } = sampleMoments(points);
    for (const [k, entry] of momentsOf(fitted).covariance.entries()) expect(entry).toBeCloseTo(covariance[k], 9);
  });

  it("keeps one part for normal samples", () => {
    const random = randomStream(2);
    expect(fitMixture(Array.from({ length: 4 }, () => random.normals(500)))).toHaveLength(1);
  });

  it("has no density for points in a plane", () => {
    expect(fitMixture([randomStream(3).normals(50), new Float64Array(50)])).toBeUndefined();
  });
});
