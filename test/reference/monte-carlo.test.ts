import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { curveValues } from "../../src/maths/curve.ts";
import { momentsOf } from "../../src/maths/mixture.ts";
import { sampleMoments } from "../../src/maths/sample-statistics.ts";
import { line, packet, periodic, referenceFor, relativeGap, unbounded } from "./harness.ts";

const trap = { domain: unbounded, drift: "cos(t) - x", diffusion: 0.1, initial: { gaussians: [packet(2, 0.1)] } };
const simulate = (pde, more, options) =>
  referenceFor(pde, { end: 1 }, { type: "monte-carlo", kdeSamples: 0, ...more }, options);

test.each([
  ["euler-maruyama", 1],
  ["heun", 2],
])("%s has weak order %i", async (scheme, order) => {
  const biasAt = async (step) => {
    const { reference, last } = await simulate(trap, { scheme, step, paths: 1000 });
    const start = (await reference.at(0)).moments.mean[0];
    return (await last()).moments.mean[0] - (start - 0.5) / Math.E - (Math.cos(1) + Math.sin(1)) / 2;
  };
  expect(Math.log2((await biasAt(0.05)) / (await biasAt(0.025)))).toBeCloseTo(order, 1);
});

test("paths from an expression agree with the grid under a nonlinear drift", async () => {
  const pde = { domain: unbounded, drift: "2*t - x^3", diffusion: 0.2, initial: "2*exp(-4*(x - 0.5)^4)" };
  const { moments, marginals } = await (await simulate(pde, { paths: 20_000 })).last();
  const [x] = line(-3, 3);
  const [density] = await (
    await (await referenceFor(pde, { end: 1 }, { type: "grid", points: 200 })).last()
  ).profile.values([x]);
  const truth = sampleMoments(
    [x],
    density.map((value) => value * (x[1] - x[0])),
  );
  expect(moments.mass / truth.mass).toBeCloseTo(1, 4);
  expect(moments.mean[0] / truth.mean[0]).toBeCloseTo(1, 2);
  expect(Math.abs(moments.covariance[0] / truth.covariance[0] - 1)).toBeLessThan(0.02);
  expect(relativeGap([curveValues(marginals[0], x)], [density])).toBeLessThan(0.05);
});

test.each([
  ["moments", 6],
  ["monte-carlo", 1],
])("%s follows a diffusion matrix that is singular", async (type, digits) => {
  const diffusion = [
    [1, -2],
    [-2, 4],
  ].map((row) => row.map((entry) => `${entry}*t/8`));
  const pde = { ...trap, dimension: 2, drift: 0, diffusion };
  const request = type === "moments" ? { type } : { type, paths: 20_000, step: 0.1 };
  const { moments, profile } = await (await referenceFor(pde, { end: 1 }, { ...request, kdeSamples: 0 })).last();
  const { covariance } = moments ?? momentsOf(profile.mixtures[0]);
  expect([...covariance]).toEqual([0.225, -0.25, -0.25, 0.6].map((entry) => expect.closeTo(entry, digits)));
});

test("paths on a ring spread evenly", async () => {
  const pde = { domain: periodic(0, 1), drift: 3, diffusion: 1, initial: "1 + sin(2*pi*x)" };
  const { moments } = await (await simulate(pde, { paths: 10_000, step: 0.1 })).last();
  expect([moments.mean[0], moments.covariance[0]]).toEqual([expect.closeTo(0.5, 1.7), expect.closeTo(1 / 12, 2)]);
});

test("the default step resolves a stiff drift, and a step that diverges is reported", async () => {
  const stiff = { ...trap, drift: "-300*x - x^3", diffusion: 3 };
  expect((await (await simulate(stiff, { paths: 500 })).last()).moments.covariance[0]).toBeCloseTo(0.01, 4);
  const { warnings, last } = await simulate(stiff, { paths: 500, step: 0.1 });
  expect(warnings).toEqual([expect.stringMatching(/diverge.*reference\.step/)]);
  expect(await last()).toEqual({});
});

test("a stop takes effect during the simulation", async () => {
  await expect(simulate(trap, { step: 1e-7 }, { signal: AbortSignal.timeout(100) })).rejects.toThrow(/timeout/);
});

describe("the cache", () => {
  function scratch() {
    const directory = mkdtempSync(join(tmpdir(), "ngal-cache-"));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    return directory;
  }
  const settings = { paths: 200, step: 0.1, kdeSamples: 100 };

  test("gives the same numbers without computing, for the same problem only", async () => {
    const cacheDirectory = scratch();
    const fresh = await simulate(trap, settings, { cacheDirectory });
    const reworded = await simulate({ ...trap, define: { centre: "cos(t)" }, drift: "centre - x1" }, settings, {
      cacheDirectory,
    });
    expect(reworded.reports).toEqual([]);
    expect(await reworded.last()).toEqual(await fresh.last());
    await simulate({ ...trap, drift: "sin(t) - x" }, settings, { cacheDirectory });
    await simulate(trap, { ...settings, paths: 201 }, { cacheDirectory });
    await simulate(trap, settings, { cacheDirectory, intervals: 5 });
    expect(readdirSync(cacheDirectory)).toHaveLength(4);
  });

  test("repeats a warning", async () => {
    const cacheDirectory = scratch();
    const run = () => simulate({ ...trap, drift: "-300*x^3" }, settings, { cacheDirectory });
    const [fresh, again] = [await run(), await run()];
    expect(again.warnings).toEqual([fresh.warnings[0]]);
  });

  test("is a miss when corrupt or unwritable", async () => {
    const cacheDirectory = scratch();
    const truth = await (await simulate(trap, settings, { cacheDirectory })).last();
    const file = join(cacheDirectory, readdirSync(cacheDirectory)[0]);
    const intact = readFileSync(file);
    writeFileSync(file, Buffer.from(intact).fill(7, 200, 210));
    expect(await (await simulate(trap, settings, { cacheDirectory })).last()).toEqual(truth);
    expect((await simulate(trap, settings, { cacheDirectory })).reports).toEqual([]);
    expect(await (await simulate(trap, settings, { cacheDirectory: join(file, "below") })).last()).toEqual(truth);
    if (process.platform !== "linux") return;
    expect(await (await simulate(trap, settings, { cacheDirectory: "/proc/ngal/cache" })).last()).toEqual(truth);
  });
});
