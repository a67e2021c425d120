import { describe, expect, test } from "vitest";
import { box, packet, periodic, unbounded } from "../reference/harness.ts";
import { expressionNetwork, observerFor } from "./harness.ts";

const gaussians = (units, more) => ({ type: "gaussian", units, ...more });

/** A packet of variance 0.04 that moves at speed 1 along every axis. */
const drifting = (dimension, time = { end: 1 }) => ({
  pde: { dimension, domain: unbounded, velocity: 1, initial: { gaussians: [packet(0, 0.04)] } },
  time,
});

/** The relative distance between two equal Gaussians whose centres are `shift` standard deviations apart. */
const shiftError = (shift) => Math.sqrt(-2 * Math.expm1(-(shift ** 2) / 4));

describe("rel_l2", () => {
  test.each([
    [1, 0.3, 1e-6],
    [1, 1e-8, 1e-3],
    [2, 1e-8, 1e-3],
    [5, 0.3, 1e-6],
    [5, 1e-8, 0.05],
    [100, 0.3, 1e-6],
    [100, 1e-8, 0.1],
    [200, 1e-7, 0.1],
  ])("in %i dimensions finds a shift of %f deviations", async (d, shift, tolerance) => {
    const { observe, place } = await observerFor(drifting(d), gaussians(1));
    const { errors } = await observe(0.5, place([1, 0.5 + (0.2 * shift) / Math.sqrt(d), 0.2]));
    expect(Math.abs(errors[0].rel_l2 / shiftError(shift) - 1)).toBeLessThan(tolerance);
  });

  test.each([1, 2, 8])("counts a lost packet in %i dimensions, against a stated solution", async (dimension) => {
    const bump = (centre) => `exp(-sum(i, (x[i] - (${centre}))^2)/0.08)/(0.08*pi)^(d/2)`;
    const pde = { dimension, domain: unbounded, rhs: "0", exact: `${bump("3 + 4*t")} + ${bump("-2 - 4*t")}` };
    const { observe, place } = await observerFor({ pde, time: { end: 1 } }, gaussians(1), { intervals: 20 });
    expect((await observe(1, place([1, 7, 0.2]))).errors[0].rel_l2).toBeCloseTo(Math.SQRT1_2, 1);
    expect((await observe(1, place([1, 0, 0.2]))).errors[0].rel_l2).toBeCloseTo(Math.sqrt(1.5), 1);
  });

  test.each([
    [1, periodic(0, "2*pi"), 1e-9],
    [2, box(0, "pi", { dirichlet: 0 }), 1e-9],
    [4, periodic(0, "2*pi"), 0.03],
    [20, box(0, "pi", { dirichlet: 0 }), 0.1],
  ])("integrates over a bounded domain in %i dimensions", async (dimension, domain, tolerance) => {
    const pde = { dimension, domain, rhs: "0", exact: "prod(i, sin(x[i]))" };
    const network = expressionNetwork(pde, "prod(i, sin(x[i]))*(1 + 1e-3*cos(x[1]))");
    const { observe } = await observerFor({ pde, time: { end: 1 } }, network);
    expect(Math.abs((await observe(0)).errors[0].rel_l2 / 5e-4 - 1)).toBeLessThan(tolerance);
  });

  test("accumulates as the paper's error does, and survives a checkpoint", async () => {
    const first = await observerFor(drifting(3), gaussians(1));
    await first.observe(0, first.place([1.4, 0, 0.2]));
    const restored = JSON.parse(JSON.stringify(first.observer.state()));
    const second = await observerFor(drifting(3), gaussians(1), { restored });
    const theta = first.place([1 + 1e-9, 0.25, 0.2]);
    const rows = await first.observe(0.25, theta);
    expect(await second.observe(0.25, theta)).toEqual(rows);
    expect(rows.errors[0].paper_e_l2).toBeCloseTo(0.08, 3);
    expect(rows.errors[0].rel_l2_cumulative).toBeCloseTo(Math.sqrt(0.08), 3);
    expect(second.observer.finalErrors().rel_l2_worst).toBeCloseTo(0.4, 8);
    expect(first.warnings).toEqual([expect.stringMatching(/L2 error .* 0\.40 at t = 0\. .*network\.units/)]);
    expect(second.warnings).toEqual([]);
  });

  test("follows a return trip, whose end is compared with its start", async () => {
    const { observe, place, times } = await observerFor(drifting(2, { start: 1, end: 2, return: true }), gaussians(1), {
      intervals: 3.5,
    });
    for (const t of times) {
      const [errors] = (await observe(t, place([t === 3 ? 1.01 : 1, 1 - Math.abs(2 - t), 0.2]))).errors;
      expect(errors.rel_l2).toBeCloseTo(t === 3 ? 0.01 : 0, 9);
      expect(errors.round_trip_l2).toEqual(t === 3 ? expect.closeTo(0.01, 9) : undefined);
    }
  });
});

describe("densities", () => {
  const trap = (dimension, more) => ({
    pde: {
      dimension,
      domain: unbounded,
      drift: "2*(i - 1) - x[i]",
      diffusion: 0.04,
      initial: { gaussians: [packet("2*(i - 1)", 0.04)] },
    },
    time: { end: 1 },
    ...more,
  });

  test("errors of the moments are relative, to the spread where a mean is zero", async () => {
    const { observe, place, observer } = await observerFor(trap(2), gaussians(1, { covariance: "diagonal" }));
    await observe(0, place([1, [0, 2], 0.2]));
    const [errors] = (await observe(0.5, place([1, [0.002, 2.06], [0.2, 0.2 * Math.sqrt(1.1)]]))).errors;
    expect(errors.mean_error).toBeCloseTo((0.01 + 0.03) / 2, 10);
    expect(errors.variance_error).toBeCloseTo(0.05, 10);
    expect(errors.covariance_error).toBeCloseTo(0.1 / Math.SQRT2, 10);
    expect(observer.finalErrors().mean_error_average).toBeCloseTo(0.01, 10);
  });

  test.each([1, 2, 8, 100])("two distant packets in %i dimensions have log 2 more entropy than one", async (d) => {
    const { observe, place } = await observerFor(trap(d, { reference: { kdeSamples: 0 } }), gaussians(2));
    const { moments, reference_moments } = await observe(0, place([1.5, 0, 0.2], [1.5, 5, 0.2]));
    const single = (d / 2) * Math.log(2 * Math.PI * Math.E * 0.04);
    expect(reference_moments[0].entropy).toBeCloseTo(single, 9);
    expect(Math.abs(moments[0].entropy - single - Math.LN2)).toBeLessThan(d > 2 ? 0.05 : 1e-3);
    expect(moments[0]).toMatchObject({ mass: 3, mean_1: 2.5, cov_1_1: expect.closeTo(6.29, 10) });
  });

  test("a loss of mass is reported once", async () => {
    const { observe, place, warnings } = await observerFor(trap(1, { reference: { type: "none" } }), gaussians(1));
    for (const [k, mass] of [2, 1.995, 1.9, 1.5].entries()) await observe(k / 4, place([mass, 0, 0.2]));
    expect(warnings).toEqual([expect.stringMatching(/lost 5% of its mass by t = 0\.5.*network\.units/)]);
  });

  test.each([1, 2, 4])("wild parameters in %i dimensions give numbers or empty cells", async (d) => {
    for (const type of ["moments", "none"]) {
      const { observe, place, observer } = await observerFor(
        trap(d, { reference: { type }, output: { points: 8 } }),
        gaussians(2),
      );
      const sane = [1, 0, 0.2];
      const wild = [
        [0, 0, 1],
        [-1, 0, 0.2],
        [1, 0, 0],
        [1, 0, 1e300],
        [1, 0, 1e-90],
        [1e308, 1e99, 1],
        [1, 1e20, 1e-3],
        [Number.NaN, Number.NaN, 1],
      ];
      for (const units of wild.flatMap((unit) => [
        [unit, sane],
        [unit, unit],
      ])) {
        const cells = Object.values(await observe(0.25, place(...units)))
          .flat()
          .flatMap(Object.values);
        expect(cells.filter((value) => value !== undefined && !Number.isFinite(value))).toEqual([]);
        expect(JSON.parse(JSON.stringify(observer.state()))).toEqual(observer.state());
      }
    }
  });
});
