import { afterAll, describe, expect, it } from "vitest";
import type { Backend, LeastSquares } from "../../src/backend/backend.ts";
import * as g from "../../src/graph/build.ts";
import { type Inputs, interpret } from "../../src/graph/interpret.ts";
import { BINARY_OPS, type Node, UNARY_OPS } from "../../src/graph/node.ts";
import { backendOn, kernelsMissingOnCuda, openDevices, watchKernels } from "./devices.ts";
import { gaussians, inputsOf, irregularSystem, over, spread, twoLayers, x, y } from "./graphs.ts";
import { assemble, evaluate, systemErrors, worstError } from "./oracle.ts";

const devices = await openDevices();
afterAll(() => {
  for (const device of devices) device.close();
});

const orOne = (value: number) => Math.max(1, Math.abs(value));
const units = { name: "unit", size: 3 };

async function valueError(backend: Backend, outputs: Node[], inputs: Inputs, scale = orOne) {
  const actual = await evaluate(backend, outputs, inputs);
  return Math.max(...interpret(outputs, inputs).map((expected, i) => worstError(actual[i], expected, scale)));
}

async function systemError(backend: Backend, system: LeastSquares, inputs: Inputs) {
  const errors = systemErrors(await assemble(backend, system, inputs), system, inputs);
  return Math.max(...Object.values(errors));
}

describe.each(devices)("$name", (device) => {
  const backend = backendOn(device);
  const { tf } = device;

  describe("values", () => {
    it.each(UNARY_OPS)("%s, from tiny to large arguments", async (op) => {
      const sizes = [...spread(100, 0, 1.5), ...spread(50, 0, 30), 1e-20, 1e-6, 100, 300];
      const signed = op === "sqrt" || op === "log" ? sizes : [0, ...sizes, ...sizes.map((size) => -size)];
      const x1 = Float64Array.from(signed, Math.fround);
      const output = g.unary(op, x);
      expect(await valueError(backend, [output], { count: x1.length, columns: { x1 } })).toBeLessThan(2e-6);
    });

    it.each(BINARY_OPS)("%s, broadcast either way", async (op) => {
      const positive = g.add(over(0, units), 2);
      const outputs = [g.binary(op, y, x), g.binary(op, positive, y), g.binary(op, y, g.TIME)];
      expect(await valueError(backend, outputs, inputsOf(40))).toBeLessThan(2e-6);
    });

    it("whole powers of negative numbers and of zero", async () => {
      const x1 = Float64Array.of(-2, -2, -1.5, 0, 0, 2);
      const x2 = Float64Array.of(3, 2, -1, 0, 2, -2);
      expect(await valueError(backend, [g.pow(x, y)], { count: 6, columns: { x1, x2 } })).toBeLessThan(2e-6);
    });

    it("keeps what is not a number", async () => {
      const inputs = { count: 2, columns: { x1: Float64Array.of(-1, 1) } };
      const bad = g.log(x);
      const results = await evaluate(backend, [bad, g.exp(bad), g.sin(bad), g.unary("atan", bad)], inputs);
      expect(results.map((values) => [...values].map(Number.isFinite))).toEqual(Array(4).fill([false, true]));
    });

    it("constants, leaves and whatever is the same for all samples", async () => {
      const shared = [g.constant(Math.PI), g.TIME, over(2, units), g.sum(units, g.exp(over(0, units)))];
      expect(await valueError(backend, shared, inputsOf(7))).toBeLessThan(1e-15);
      expect(await valueError(backend, [x, ...shared, x], inputsOf(7))).toBeLessThan(1e-7);
    });

    it.each([1, 5])("sums over either of two axes, of size 4 and %i", async (size) => {
      const [a, b] = [
        { name: "a", size: 4 },
        { name: "b", size },
      ];
      const [overA, overB] = [g.mul(over(0, a), x), g.mul(over(4, b), y)];
      const products = [g.mul(over(10, a, b), overA), g.mul(over(10, a, b), overB), g.add(overA, overB)];
      const outputs = products.flatMap((product) => [product, g.sum(a, product), g.sum(b, product)]);
      expect(await valueError(backend, outputs, inputsOf(20))).toBeLessThan(2e-6);
    });

    it.each([0, 1, 33, 100])("%i samples in blocks of 32", async (count) => {
      const outputs = [g.exp(g.mul(over(0, units), x)), y];
      expect(await valueError(backendOn(device, { blockSamples: 32 }), outputs, inputsOf(count))).toBeLessThan(2e-6);
    });

    it("a narrow packet far from the origin", async () => {
      const inputs = inputsOf(50, { x1: spread(50, 1e6 - 0.01, 1e6 + 0.01) });
      const outputs = [g.exp(g.mul(-1e4, g.square(g.sub(x, 1e6)))), g.tanh(g.add(g.mul(100, x), -1e8))];
      expect(await valueError(backend, outputs, inputs)).toBeLessThan(2e-6);
    });

    it("magnitudes beyond float32, each to its own relative precision", async () => {
      const weight = spread(50, -200, 200).map(Math.exp).with(3, 0);
      const inputs = inputsOf(50, { x1: spread(50, -200, 200, Math.E).map(Math.fround), weight });
      const [w, e] = [g.column("weight"), g.exp(x)];
      const outputs = [g.mul(w, e), g.div(w, e), g.add(w, e), g.max(w, e), g.sqrt(w), g.mul(1e-60, y), g.pow(e, 1.5)];
      expect(await valueError(backend, [...outputs, g.log(e)], inputs, Math.abs)).toBeLessThan(5e-6);
    });
  });

  describe("normal equations", () => {
    it("several rows, gaps and blocks that lack axes", async () => {
      expect(await systemError(backend, irregularSystem(), inputsOf(50))).toBeLessThan(2e-6);
    });

    it.each([
      { panels: 1, blockSamples: 512, splitWork: Infinity },
      { panels: 3, blockSamples: 64, splitWork: Infinity },
      { panels: 3, blockSamples: 64, splitWork: 0 },
    ])("two layers, cut up as %o", async (tuning) => {
      expect(await systemError(backendOn(device, tuning), twoLayers(12, 6), inputsOf(100))).toBeLessThan(1e-5);
    });

    it.each([-250, 0, 250])("densities of about exp(%i), under weights that undo their tails", async (logScale) => {
      // An exponent of 250 is itself rounded by 1.5e-5, and M has its square.
      const x1 = spread(90, -8, 8).sort();
      const inputs = inputsOf(90, { x1, weight: x1.map((value) => Math.exp(0.9 * value ** 2)) });
      expect(await systemError(backendOn(device, { blockSamples: 32 }), gaussians(logScale), inputs)).toBeLessThan(
        1e-4,
      );
    });

    it("no samples", async () => {
      const { matrix, vector, targetSquare } = await assemble(backend, irregularSystem(), inputsOf(0));
      expect(new Set([...matrix, ...vector, targetSquare])).toEqual(new Set([0]));
    });

    it.each([
      { count: 3000, blockSamples: 3000 },
      { count: 3000, blockSamples: 100 },
    ])("columns that depend on each other still do in M, far below float32's precision: %o", async (sizes) => {
      // Growing whole numbers: every block raises the scale, and the third column is exactly the sum of the others.
      const whole = (stride: number) => spread(sizes.count, 0, 1, stride).map((value, s) => Math.round(value * s));
      const inputs = { count: sizes.count, columns: { x1: whole(Math.E), x2: whole(Math.PI) } };
      const jacobian = [x, y, g.add(x, y)].map((value, offset) => ({ offset, axes: [], value }));
      const system = { size: 3, rows: [{ jacobian, target: x }] };
      const { matrix: m } = await assemble(backendOn(device, sizes), system, inputs);
      const singular = (m[0] * m[4] - m[3] ** 2) * m[8] + 2 * m[3] * m[6] * m[7] - m[0] * m[7] ** 2 - m[4] * m[6] ** 2;
      expect(Math.abs(singular) / (m[0] * m[4] * m[8])).toBeLessThan(1e-9);
    });

    it("a result depends on its inputs alone, not on earlier runs", async () => {
      const system = gaussians(0);
      const [mild, wild] = [1, 60].map((range) => inputsOf(40, { weight: spread(40, -range, range).map(Math.exp) }));
      const kernel = backend.assembler(system);
      await kernel.run(wild);
      expect(await kernel.run(mild)).toEqual(await assemble(backend, system, mild));
      kernel.dispose();
    });
  });

  describe("memory", () => {
    it("no tensor outlives a run, even one that fails", async () => {
      const small = backendOn(device, { blockSamples: 16 });
      const kernels = [small.assembler(twoLayers(4, 4)), small.evaluator([g.exp(g.mul(over(0, units), x)), g.TIME])];
      const held = () => [tf.memory().numTensors, tf.memory().numBytes, tf.backend().numDataIds()];
      await kernels[1].run(inputsOf(1));
      const before = held();
      for (let run = 0; run < 5; run++) for (const kernel of kernels) await kernel.run(inputsOf(30 + run));
      await expect(kernels[0].run({ ...inputsOf(30), columns: {} })).rejects.toThrow("needs an input named x");
      expect(held()).toEqual(before);
      for (const kernel of kernels) kernel.dispose();
    });

    // A software device would need minutes.
    it.runIf(device.isGpu || device.name === "tfjs-wasm")("a million samples stay within the budget", async () => {
      const blockBytes = 2 ** 20;
      const count = 1e6;
      const inputs = { count, columns: { x1: Float64Array.from({ length: count }, (_, s) => (s + 0.5) / count) } };
      const jacobian = [g.ONE, x].map((value, offset) => ({ offset, axes: [], value }));
      const system = { size: 2, rows: [{ jacobian, target: g.square(x) }] };
      let peak = 0;
      const stop = watchKernels(device, () => {
        peak = Math.max(peak, tf.memory().numBytes);
      });
      const budgeted = backendOn(device, { blockBytes, blockSamples: count });
      const { matrix, targetSquare } = await assemble(budgeted, system, inputs).finally(stop);
      expect(peak).toBeLessThan(blockBytes);
      expect(peak).toBeGreaterThan(blockBytes / 4);
      const means = [matrix[0], matrix[2], matrix[3], targetSquare].map((total) => total / count);
      expect(means).toEqual([1, 1 / 2, 1 / 3, 1 / 5].map((integral) => expect.closeTo(integral, 6)));
    });
  });
});

it("a fault on the device is an error, not a result", async () => {
  const faulty = backendOn({ ...devices[0], fault: () => ({ cause: "out of memory", advice: "" }) });
  await expect(evaluate(faulty, [x], inputsOf(8))).rejects.toThrow("failed: out of memory");
  await expect(assemble(faulty, irregularSystem(), inputsOf(8))).rejects.toThrow("failed: out of memory");
});

it("all of the above used only kernels that the CUDA package has", () => {
  expect(kernelsMissingOnCuda()).toEqual([]);
});
