import { expect, it } from "vitest";
import { symmetricEigenpairs, toEntries, toMatrix } from "../../src/maths/dense.ts";
import { choleskyFactor } from "../../src/maths/triangular.ts";

it("finds the eigenpairs of the second difference from its lower triangle, the largest first", () => {
  const pairs = symmetricEigenpairs(Float64Array.of(2, 9, 9, -1, 2, 9, 0, -1, 2), 3);
  for (const [k, value] of [2 + Math.SQRT2, 2, 2 - Math.SQRT2].entries()) expect(pairs[k].value).toBeCloseTo(value, 13);
  expect([...pairs[2].vector].map(Math.abs)).toEqual([0.5, Math.SQRT1_2, 0.5].map((x) => expect.closeTo(x, 13)));
});

it("keeps rows as rows", () => {
  const matrix = toMatrix(Float64Array.of(1, 2, 3, 4, 5, 6), 3);
  expect([...toEntries(matrix.transpose())]).toEqual([1, 4, 2, 5, 3, 6]);
});

it.each([
  [1, 2, 2, 1],
  [1, 1, 1, 1],
  [1, 0, Number.NaN, 1],
])("finds no Cholesky factor of %d %d; %d %d", (...entries) => {
  expect(choleskyFactor(Float64Array.from(entries), 2)).toBeUndefined();
});
