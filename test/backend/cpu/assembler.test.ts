import { afterAll, describe, expect, test } from "vitest";
import { createCpuBackend } from "../../../src/backend/cpu/backend.ts";
import { column, constant, div, log, mul, sin, slice, ZERO } from "../../../src/graph/build.ts";
import {
  expectClose,
  expectSameEquations,
  gaussians,
  lowerTriangle,
  naiveEquations,
  perceptron,
  seeded,
  uniform,
} from "./fixtures.ts";

describe.each([false, true])("with blas: %s", (blas) => {
  const backend = createCpuBackend({ threads: 1, blas });
  afterAll(() => backend.dispose());
  const x = column("x");

  async function expectNaive(system, ...runs) {
    const [kernel, projector] = [backend.assembler(system), backend.projector(system)];
    for (const inputs of runs) {
      const expected = naiveEquations(system, inputs);
      expectSameEquations(await kernel.run(inputs), expected);
      expectSameEquations({ ...expected, ...(await projector.run(inputs)) }, expected);
    }
    kernel.dispose();
    projector.dispose();
  }

  test.each([1, 1e-60, 1e60])("float32 products of size %d leave M six digits, and F all", async (scale) => {
    const { system, inputs } = gaussians(21, 3);
    const given = inputs(259);
    given.columns.weight = given.columns.weight.map((weight, s) => (s < 128 ? 0 : scale * weight));
    const expected = naiveEquations(system, given);
    const found = await backend.assembler(system).run({ ...given, singlePrecision: true });
    const norm = (i) => Math.sqrt(expected.matrix[i * (system.size + 1)]);
    const scaled = ({ matrix }) =>
      matrix.map((value, k) => value / norm(k % system.size) / norm(Math.floor(k / system.size)));
    expect(found.epsilon).toBe(2 ** -23);
    expectClose(...[found, expected].map((one) => lowerTriangle(scaled(one), system.size)), 1e-6);
    expectSameEquations({ ...found, matrix: expected.matrix }, expected);
  });

  test.each([
    ["Gaussians", gaussians(10, 1), [1001, 1, 0, 130]],
    ["enough unknowns for the library", gaussians(19, 3), [777, 2]],
    ["a deep network", perceptron([4, 1, 3]), [259]],
    ["a hundred dimensions", gaussians(1, 100), [45]],
    ["more samples than the heap holds at once", gaussians(1, 1), [33_003]],
  ])("%s", async (_, { system, inputs }, counts) => {
    await expectNaive(system, ...counts.map((count) => inputs(count, count)));
  });

  test("several rows, with gaps, broadcast blocks and blocks in any order", async () => {
    const [a, b] = [
      { name: "a", size: 7 },
      { name: "b", size: 5 },
    ];
    const wave = sin(mul(x, slice("theta", 0, [a]), slice("theta", 7, [b])));
    const rows = [
      {
        jacobian: [
          { offset: 40, axes: [b, a], value: wave },
          { offset: 1, axes: [], value: x },
        ],
        target: sin(x),
      },
      {
        jacobian: [
          { offset: 3, axes: [a, b], value: slice("theta", 2, [b]) },
          { offset: 38, axes: [a], value: x },
        ],
        target: constant(2),
      },
      {
        jacobian: [
          { offset: 1, axes: [], value: constant(3) },
          { offset: 40, axes: [a, b], value: wave },
        ],
        target: x,
      },
      { jacobian: [{ offset: 0, axes: [a], value: ZERO }], target: x },
    ];
    const random = seeded(2);
    const inputs = (count) => ({
      count,
      columns: { x: uniform(random, count) },
      vectors: { theta: uniform(random, 12) },
    });
    await expectNaive({ size: 77, rows }, inputs(301), inputs(5));
  });

  test("nothing beyond the samples counts, and a NaN among them does", async () => {
    const system = { size: 1, rows: [{ jacobian: [{ offset: 0, axes: [], value: div(1, x) }], target: log(x) }] };
    const columns = { x: Float64Array.of(1, 2, 3, NaN) };
    expect((await backend.assembler(system).run({ count: 4, columns })).matrix[0]).toBeNaN();
    await expectNaive(system, { count: 3, columns });
  });

  test("a result outlives other kernels' runs and its own kernel", async () => {
    const { system, inputs } = gaussians(3, 2);
    const kernel = backend.assembler(system);
    const result = await kernel.run(inputs(50));
    kernel.dispose();
    await backend.assembler(system).run(inputs(60, 2));
    expectSameEquations(result, naiveEquations(system, inputs(50)));
    await expect(kernel.run(inputs(50))).rejects.toThrow("disposed");
  });

  test("overlapping blocks are refused", () => {
    const block = { offset: 0, axes: [], value: x };
    expect(() => backend.assembler({ size: 2, rows: [{ jacobian: [block, block], target: x }] })).toThrow("overlap");
  });
});
