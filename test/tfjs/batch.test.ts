import { afterAll, describe, expect, it } from "vitest";
import * as g from "../../src/graph/build.ts";
import { spatialDerivative } from "../../src/graph/derivative.ts";
import { coordinateColumns } from "../../src/graph/interpret.ts";
import { backendOn, kernelsMissingOnCuda, openDevices, watchKernels } from "./devices.ts";
import { fitOf, spread } from "./graphs.ts";
import { assemble, systemErrors } from "./oracle.ts";

const devices = await openDevices();
afterAll(() => {
  for (const device of devices) device.close();
});

const [unit, next] = ["a", "b"].map((name) => ({ name, size: 4 }));
const vectors = (first, count) => Array.from({ length: count }, (_, i) => g.slice("theta", 4 * (first + i), [unit]));

/** Each has parameters for every coordinate, and a right-hand side that couples neighbours on a ring. */
const NETWORKS = {
  Gaussians(x) {
    const [heights, centres] = [vectors(0, 1), vectors(1, x.length)];
    const distance = g.add(...x.map((own, i) => g.square(g.sub(own, centres[i]))));
    return [g.sum(unit, g.mul(heights[0], g.exp(g.mul(-0.05, distance)))), [...heights, ...centres]];
  },
  "two layers"(x) {
    const [slopes, matrix] = [vectors(0, x.length), g.slice("theta", 4 * x.length, [unit, next])];
    const hidden = g.tanh(g.add(...x.map((own, i) => g.mul(slopes[i], g.sin(own), 0.2))));
    return [g.sum(next, g.tanh(g.sum(unit, g.mul(matrix, hidden)))), [...slopes, matrix]];
  },
};

function problemOf(network, d) {
  const x = g.coordinates(d);
  const [u, leaves] = network(x);
  const terms = x.map((_, i) => g.mul(g.sub(x[(i + 1) % d], i), spatialDerivative(u, i)));
  const rhs = terms.reduce((total, term, i) => (i % 3 === 0 ? g.sub(total, term) : g.add(total, term)));
  const columns = coordinateColumns(x.map((_, i) => spread(24, -1, 1, Math.sqrt(2.1 + i))));
  return [fitOf(u, leaves, rhs), { count: 24, columns, vectors: { theta: spread(4 * d + 16, -1, 1, Math.E) } }];
}

describe.each(Object.entries(NETWORKS))("%s in many dimensions", (_, network) => {
  it.each(devices)("have the right M and F on $name", async (device) => {
    const [system, inputs] = problemOf(network, 13);
    const errors = systemErrors(await assemble(backendOn(device), system, inputs), system, inputs);
    for (const [part, error] of Object.entries(errors)) expect(error, part).toBeLessThan(1e-5);
    expect(kernelsMissingOnCuda()).toEqual([]);
  });

  it("take about as many operations at d = 100 as at d = 20", async () => {
    const counts = [0, 0];
    for (const [k, d] of [20, 100].entries()) {
      const stop = watchKernels(devices[0], () => counts[k]++);
      await assemble(backendOn(devices[0], { panels: 1 }), ...problemOf(network, d));
      stop();
    }
    expect(counts[1]).toBeLessThan(Math.min(1000, 1.2 * counts[0]));
  });
});
