/** The networks for densities in many dimensions, on each device against the CPU. */
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { randomStream } from "../../src/maths/random.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { unitCount } from "../../src/solver/network/ridge-density.ts";
import { inputsAt } from "../../src/solver/sampler/sampler.ts";
import { relativeGap } from "../solver/harness.ts";
import { backendOn, host, kernelsMissingOnCuda, openDevices } from "./devices.ts";
import { evaluate } from "./oracle.ts";
import { evolveOn, fitOn } from "./solve.ts";

const devices = await openDevices();
afterAll(() => {
  for (const device of devices) device.close();
});

const pde = { dimension: 2, domain: { type: "unbounded" }, initial: { gaussians: [{ mean: 0.3, variance: 0.5 }] } };
const CASES = {
  "log-ridge on paths": {
    pde: { ...pde, drift: ["x2", "-x1^3 - x2"], diffusion: [0, 0.5] },
    network: { type: "log-ridge", maxUnits: 2 },
    sampler: { samples: 6000 },
  },
  "a full Gaussian by its moments": { pde: { ...pde, drift: ["x2", "-x1 - x2"], diffusion: [0, 0.5] } },
};
const points = [0, 1].map((axis) => randomStream(axis).normals(200));

describe.each(Object.entries(CASES))("%s", (_, settings) => {
  const tolerance = 1e-2;
  const loaded = configFromObject({ ...settings, time: { end: 0.02 }, tolerance });

  async function valuesOn(backend) {
    const prepared = await fitOn(backend, loaded);
    const theta = await evolveOn(backend, loaded, prepared);
    const { network } = prepared.method;
    const { outputs } = createNetwork(loaded.problem, { units: network.units ?? unitCount(2, theta), ...network });
    return evaluate(backend, outputs, inputsAt(points, { t: 0, theta }));
  }

  let expected: Float64Array[];
  beforeAll(async () => {
    expected = await valuesOn(host);
  });

  // The log-ridge run takes minutes on a software GPU, so `npm run test:long` has it.
  const isLong = ({ name }) => "network" in settings && name === "tfjs-webgpu";
  const tested = devices.filter((device) => process.env.NGAL_LONG_TESTS || !isLong(device));

  // float32 takes another way through the fit, so the two agree to a share of the tolerance and not to rounding.
  it.each(tested)("ends at the same density on $name", { timeout: 600_000 }, async (device) => {
    expect(relativeGap(await valuesOn(backendOn(device)), expected)).toBeLessThan(0.3 * tolerance);
    expect(kernelsMissingOnCuda()).toEqual([]);
  });
});
