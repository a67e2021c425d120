import { expect, test } from "vitest";
import { covarianceOf } from "../../src/maths/mixture.ts";
import { productGrid } from "../../src/reference/integrals/grid-rule.ts";
import { line, packet, periodic, referenceFor, relativeGap, unbounded, worstGap } from "./harness.ts";

const plane = productGrid([
  line(-2, 2)[0].filter((_, k) => k % 20 === 0),
  line(-2, 2)[0].filter((_, k) => k % 20 === 0),
]);

test.each([
  [
    "a stretch",
    {
      velocity: "t*(x + 1)",
      exact: "exp(-((x + 1)*exp(-t^2/2) - 1)^2)",
      initial: { gaussians: [packet(0, 0.5, "sqrt(pi)")] },
    },
    line(-9, 20),
  ],
  [
    "a rotation",
    { dimension: 2, velocity: ["-x2", "x1"], exact: "sech(x1*cos(t) + x2*sin(t) - 1)*exp(-x1^2 - x2^2)" },
    plane,
  ],
  [
    "a shear",
    {
      dimension: 2,
      velocity: ["x2", 0],
      exact: "exp(-(x1 - t*x2)^2 - x2^2)",
      initial: { gaussians: [packet(0, 0.5, "pi")] },
    },
    plane,
  ],
  [
    "a curved shear",
    { dimension: 2, velocity: ["sin(x2)", 1], exact: "exp(-(x1 + cos(x2) - cos(x2 - t))^2 - (x2 - t)^2)" },
    plane,
  ],
  ["a ring", { domain: periodic(0, "2*pi"), velocity: "1/(2 + cos(x))", exact: "sin(2*x + sin(x) - t)" }, line(0, 6)],
])("characteristics solve %s", async (_, pde, points) => {
  const found = await referenceFor({ domain: unbounded, ...pde }, { end: 2 }, { type: "characteristics" });
  expect(await worstGap(found, points)).toBeLessThan(1e-10);
});

test("characteristics wrap an initial condition that is not written as periodic", async () => {
  const pde = { domain: periodic(0, 10), velocity: 4, initial: "exp(-4*(x - 5)^2)" };
  const { profile } = await (await referenceFor(pde, { end: 2 })).last();
  expect((await profile.values([Float64Array.of(3)]))[0][0]).toBeCloseTo(1, 12);
});

test("the moments of coupled particles relax at their two rates", async () => {
  const pde = {
    dimension: 3,
    domain: unbounded,
    drift: "cos(t) - x[i] + sum(j, x[j] - x[i])/d",
    diffusion: 0.1,
    initial: { gaussians: [packet("i", 0.3)] },
  };
  const [[gaussian]] = (await (await referenceFor(pde, { end: 2 })).last()).profile.mixtures;
  const centre = 1.5 * Math.exp(-2) + (Math.cos(2) + Math.sin(2)) / 2;
  const variance = (rate) => 0.1 / rate + (0.3 - 0.1 / rate) * Math.exp(-4 * rate);
  const covariance = new Float64Array(9).map(
    (_, k) => (variance(1) - variance(2)) / 3 + (k % 4 === 0 ? variance(2) : 0),
  );
  expect(relativeGap([gaussian.mean], [[-1, 0, 1].map((offset) => centre + offset * Math.exp(-4))])).toBeLessThan(
    1e-12,
  );
  expect(relativeGap([covarianceOf(gaussian)], [covariance])).toBeLessThan(1e-12);
});

test("the moment equations take coefficients that vary in time, from any start", async () => {
  const exact = "exp(-(x - 2/(1 + t))^2/(2*v))/sqrt(2*pi*v)";
  const common = {
    domain: unbounded,
    define: { v: "(0.5 + 2*t)/(1 + t)^2" },
    drift: "-x/(1 + t)",
    diffusion: "1/(1 + t)^2",
    exact,
  };
  const request = { type: "moments" };
  const fromGaussian = await referenceFor({ ...common, initial: { gaussians: [packet(2, 0.5)] } }, { end: 3 }, request);
  expect(await worstGap(fromGaussian, line(-4, 6))).toBeLessThan(1e-11);
  const { profile, moments } = await (await referenceFor(common, { end: 3 }, request)).last();
  expect(profile).toBeUndefined();
  expect(relativeGap([[moments.mass], moments.mean, moments.covariance], [[1, 0.5, 6.5 / 16]])).toBeLessThan(1e-9);
});

test("a velocity that jumps where an axis wraps round is followed, with no warning", async () => {
  const energy = "exp(-x2^2/2 + cos(x1))";
  const pde = { dimension: 2, domain: periodic([0, -7], ["2*pi", 7]), velocity: ["x2", "-sin(x1)"], exact: energy };
  const found = await referenceFor(pde, { end: 2 }, { type: "characteristics" }, { intervals: 1 });
  expect(await worstGap(found, [...line(0, 6), ...line(-6.9, 6.9)])).toBeLessThan(1e-7);
  expect(found.warnings).toEqual([]);
});
