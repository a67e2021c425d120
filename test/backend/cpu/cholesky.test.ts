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

/** The same with zeros outside a band, which wraps around as on a periodic domain. */
function bandedSystem(size, reach) {
  const system = randomSystem(size);
  const isFar = (gap) => gap > reach && gap < size - reach;
  return { ...system, matrix: system.matrix.map((value, k) => (isFar(Math.floor(k / size) - (k % size)) ? 0 : value)) };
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

  test.each([643, 110, 3])("a matrix of several blocks, with a band of %i, is solved", (reach) => {
    const size = 643;
    const { matrix, shift, vector } = bandedSystem(size, reach);
    const x = backend.factor(matrix, shift)(vector);
    const entry = (i, j) => matrix[Math.max(i, j) * size + Math.min(i, j)];
    expectClose(
      x.map((own, i) => x.reduce((total, value, j) => total + entry(i, j) * value, shift[i] * own)),
      vector,
    );
  });

  test.each([
    [1, 1, 1],
    [7, 7, 3],
    [203, 203, 101],
    [643, 643, 5],
    [643, 20, 230],
  ])("size %i with a band of %i: %i rows of the inverse are those of solves", (size, reach, count) => {
    const { matrix, shift } = bandedSystem(size, reach);
    const indices = Array.from({ length: count }, (_, k) => (size - 1 + 71 * k) % size);
    const block = backend.inverseBlock(matrix, shift, indices);
    const solve = backend.factor(matrix, shift);
    const columns = indices.map((index) => solve(shift.map((_, i) => Number(i === index))));
    expectClose(
      block,
      columns.flatMap((column) => indices.map((index) => column[index])),
    );
    expect(
      backend.inverseBlock(
        matrix,
        shift.map((value) => -value),
        indices,
      ),
    ).toBeUndefined();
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
