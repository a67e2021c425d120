import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { afterAll, describe, expect, test } from "vitest";
import { createCpuBackend } from "../../../src/backend/cpu/backend.ts";
import { expectClose, gaussians, seeded, uniform } from "./fixtures.ts";

/** Diagonally dominant once shifted, with NaN above the diagonal. */
function randomSystem(size) {
  const random = seeded(size);
  const matrix = uniform(random, size * size).map((value, k) => (k % size > k / size ? NaN : value));
  return { matrix, shift: uniform(random, size, size + 1, size + 2), vector: uniform(random, size) };
}

describe.each([false, true])("with blas: %s", (blas) => {
  const backend = createCpuBackend({ threads: 1, blas });
  afterAll(() => backend.dispose());

  test.each([1, 2, 3, 4, 5, 30, 33, 67, 203])("size %i agrees with ml-matrix", (size) => {
    const { matrix, shift, vector } = randomSystem(size);
    const full = Matrix.diag([...shift]);
    full.apply((i, j) => full.set(i, j, full.get(i, j) + matrix[Math.max(i, j) * size + Math.min(i, j)]));
    const expected = new CholeskyDecomposition(full).solve(Matrix.columnVector([...vector])).to1DArray();
    expectClose(backend.factor(matrix, shift)(vector), expected);
    expect({ matrix, shift, vector }).toEqual(randomSystem(size));
  });

  test("a matrix of several blocks is solved", () => {
    const size = 643;
    const { matrix, shift, vector } = randomSystem(size);
    const x = backend.factor(matrix, shift)(vector);
    const entry = (i, j) => matrix[Math.max(i, j) * size + Math.min(i, j)];
    expectClose(
      x.map((own, i) => x.reduce((total, value, j) => total + entry(i, j) * value, shift[i] * own)),
      vector,
    );
  });

  test.each([1, 6, 203, 643])("size %i has no factor if it is indefinite or not finite", (size) => {
    for (const fault of [-1e6, NaN, Infinity]) {
      for (const at of [0, (size - 1) * size, size * size - 1]) {
        const { matrix, shift } = randomSystem(size);
        matrix[at] = fault;
        expect(backend.factor(matrix, shift)).toBeUndefined();
      }
    }
    expect(backend.factor(new Float64Array(size * size), new Float64Array(size))).toBeUndefined();
  });

  test("a factor survives kernels that run and grow the memory", async () => {
    const { matrix, shift, vector } = randomSystem(21);
    const solve = backend.factor(matrix, shift);
    const before = solve(vector);
    const { system, inputs } = gaussians(60, 3);
    await backend.assembler(system).run(inputs(300));
    expect(solve(vector)).toEqual(before);
  });
});
