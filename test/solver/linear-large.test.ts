/** Subsets and matrix-free solves, against the dense system. */
import { afterAll, describe, expect, it } from "vitest";
import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { createLinearizer } from "../../src/backend/cpu/linearizer.ts";
import { compileFactors } from "../../src/backend/factored/factors.ts";
import { add, column, mul, sin, sub } from "../../src/graph/build.ts";
import { gradients } from "../../src/graph/derivative.ts";
import { unionOfAxes } from "../../src/graph/node.ts";
import { nodesOfKind } from "../../src/graph/walk.ts";
import { randomStream } from "../../src/maths/random.ts";
import { combine, dot } from "../../src/maths/vector.ts";
import { Kernels } from "../../src/solver/context.ts";
import { denseSystem } from "../../src/solver/linear/dense.ts";
import { conjugateGradients } from "../../src/solver/linear/matrix-free/conjugate-gradients.ts";
import { preconditioner } from "../../src/solver/linear/matrix-free/preconditioner.ts";
import { compileMatrixFree } from "../../src/solver/linear/matrix-free/system.ts";
import { compileSubset, drawSubset } from "../../src/solver/linear/subset.ts";
import { createMonitor } from "../../src/support/monitor.ts";
import { expectClose, gaussians, perceptron, seeded, uniform } from "../backend/cpu/fixtures.ts";
import { backendOn, host, kernelsMissingOnCuda, openDevices } from "../tfjs/devices.ts";
import { inputsOf, irregularSystem } from "../tfjs/graphs.ts";

const devices = await openDevices();
afterAll(() => {
  for (const device of devices) device.close();
});

const backends = [
  { name: "cpu", backend: host, tolerance: 1e-11 },
  { name: "the built-in kernels", backend: createCpuBackend({ threads: 1, blas: false }), tolerance: 1e-11 },
  ...devices.map((device) => ({ name: device.name, backend: backendOn(device), tolerance: 2e-5 })),
];

function modelOn(backend) {
  const context = { backend, seed: 0, monitor: createMonitor() };
  return { ...context, kernels: new Kernels(context) };
}

/** An implicit stage, whose derivative by each weight is a sum of several products, and a second equation. */
function stage({ u, laplacian, system, inputs }) {
  const leaves = nodesOfKind([u], "slice");
  const rowOf = (value, target) => ({
    jacobian: gradients(value, leaves, column("weight")).map((slope, i) => ({ ...leaves[i], value: slope })),
    target: mul(column("weight"), target),
  });
  const rows = [rowOf(sub(u, mul(0.1, laplacian)), sin(column("x1"))), rowOf(mul(0.3, u, u), add(u, 1))];
  return { system: { size: system.size, rows }, inputs };
}

function withSortedAxes({ size, rows }) {
  const sorted = (block) => ({ ...block, axes: unionOfAxes([], block.axes) });
  return { size, rows: rows.map(({ jacobian, target }) => ({ jacobian: jacobian.map(sorted), target })) };
}

const CASES = {
  "a deep network": perceptron([7, 5, 6]),
  "an implicit stage with two equations": stage(perceptron([5, 4])),
  Gaussians: gaussians(6, 5),
  "irregular blocks": { system: withSortedAxes(irregularSystem()), inputs: inputsOf },
};

const denseOf = async (system, inputs) => denseSystem(host, await host.assembler(system).run(inputs));
const penalty = { entries: [1, 4, 9].map((index) => ({ index, slope: index / 3 })), target: 2, weight: 5 };

describe.each(Object.entries(CASES))("%s", (name, { system, inputs: inputsFor }) => {
  const inputs = inputsFor(601);
  const v = uniform(seeded(3), system.size);

  // A software GPU takes seconds to compile each new graph.
  const chosen = backends.filter((on) => on.name !== "tfjs-webgpu" || name === "a deep network");

  it.each(chosen)("has the dense system's products and solution without a matrix, on $name", async (on) => {
    const dense = (await denseOf(system, inputs)).withRows([penalty]);
    const free = (await compileMatrixFree(modelOn(on.backend), () => system)(inputs)).withRows([penalty]);
    for (const part of ["vector", "diagonal"]) expectClose(free[part], dense[part], on.tolerance);
    expectClose([free.targetSquare], [dense.targetSquare], on.tolerance);
    expectClose(await free.multiply(v), await dense.multiply(v), on.tolerance);

    const shift = v.map((entry) => (1.2 + entry) * 1e-5 * Math.max(...dense.diagonal));
    const exact = await dense.factor(shift)(dense.vector);
    const gap = combine(await free.factor(shift)(free.vector), [-1], [exact]);
    expect(dot(gap, await dense.multiply(gap))).toBeLessThan(0.02 ** 2 * dot(exact, dense.vector));
  });

  it.each(chosen)("solves for a subset as if the other parameters were held, on $name", async (on) => {
    const unknowns = drawSubset(system.size, 9, randomStream(1, "subset"));
    const dense = await denseOf(system, inputs);
    const subset = await compileSubset(modelOn(on.backend), () => system)(inputs, unknowns);
    expectClose(subset.diagonal, dense.diagonal, on.tolerance);
    const shift = v.map(() => 1e-2 * Math.max(...dense.diagonal));
    const [whole, part] = [dense, subset].map((one) => one.withRows([penalty]));
    const held = await whole.factor(shift.map((entry, i) => (unknowns.includes(i) ? entry : 1e30)))(whole.vector);
    const delta = await part.factor(shift)(
      whole.vector.map((entry, i) => (unknowns.includes(i) ? part.vector[i] : entry)),
    );
    expectClose(delta, held, 10 * on.tolerance);
    expect(delta.filter((entry, i) => entry !== 0 && !unknowns.includes(i))).toHaveLength(0);
  });
});

it("used only kernels that the CUDA package has", () => expect(kernelsMissingOnCuda()).toEqual([]));

it("gives the same products whether or not the factors fit in memory", async () => {
  const { system, inputs } = CASES["a deep network"];
  const v = uniform(seeded(1), system.size);
  const image = async (room) => (await createLinearizer(host, system, room).run(inputs(1100))).multiply(v);
  expect(await image(0)).toEqual(await image(1e9));
});

it("solves a system of condition 1e10 in dozens of products, from a fraction of its samples", async () => {
  const { system, inputs } = perceptron([20, 20]);
  let products = 0;
  const model = { ...modelOn(host), monitor: { pulse: async () => products++ } };
  const given = inputs(3000);
  const [free, dense] = [await compileMatrixFree(model, () => system)(given), await denseOf(system, given)];
  const shift = dense.diagonal.map(() => 1e-10 * Math.max(...dense.diagonal));
  const left = async (one) => dense.targetSquare - dot(await one.factor(shift)(one.vector), dense.vector);
  expect((await left(free)) / (await left(dense))).toBeCloseTo(1, 2);
  expect(products).toBeLessThan(60);
});

it("is not led astray by float32 where the damping is far below its rounding", async () => {
  const { system, inputs } = CASES["a deep network"];
  const [given, wasm] = [inputs(200), backends.find(({ name }) => name === "tfjs-wasm").backend];
  const [free, dense] = [await compileMatrixFree(modelOn(wasm), () => system)(given), await denseOf(system, given)];
  async function left(one, damping) {
    const delta = await one.factor(dense.diagonal.map(() => damping * Math.max(...dense.diagonal)))(one.vector);
    return dense.targetSquare - 2 * dot(delta, dense.vector) + dot(delta, await dense.multiply(delta));
  }
  expect(await left(free, 1e-14)).toBeLessThan(await left(dense, 1e-6));
});

it("cuts back a preconditioner whose samples have missed eigenvalues", async () => {
  const { system, inputs } = gaussians(60, 2);
  const given = inputs(500);
  given.vectors.theta.fill(4, 60, 120);
  const dense = await denseOf(system, given);
  const shift = dense.diagonal.map(() => 1e-12 * Math.max(...dense.diagonal));
  const rows = await compileFactors(host, system).run({ ...given, count: 100 });
  async function left(changes) {
    const inverse = { ...preconditioner(host, rows, 5, shift, dense.diagonal), ...changes };
    const delta = await conjugateGradients(dense.multiply, inverse, dense.vector, () => 0);
    return 1 - dot(delta, dense.vector) / dense.targetSquare;
  }
  expect(await left({})).toBeLessThan(1e-3);
  expect(await left({ weaken() {} })).toBeGreaterThan(0.1);
});

it("draws each parameter with the same chance", () => {
  const counts = new Float64Array(10);
  for (let step = 0; step < 2000; step++)
    for (const i of drawSubset(10, 3, randomStream(0, "subset", step))) counts[i]++;
  for (const count of counts) expect(Math.abs(count - 600)).toBeLessThan(4 * Math.sqrt(2000 * 0.3 * 0.7));
  expect([...drawSubset(3, 5, randomStream(0, "subset"))]).toEqual([0, 1, 2]);
});
