/** M as a full matrix, solved by Cholesky's factorisation. */
import type { LinearSolver, NormalEquations } from "../../backend/backend.ts";
import type { LinearSystem } from "./system.ts";

export function denseSystem(solver: LinearSolver, { matrix, vector, targetSquare }: NormalEquations): LinearSystem {
  const size = vector.length;
  const diagonal = new Float64Array(size);
  for (let i = 0; i < size; i++) diagonal[i] = matrix[i * size + i];
  return {
    vector,
    targetSquare,
    diagonal,
    async multiply(v) {
      const image = new Float64Array(size);
      for (let i = 0; i < size; i++) {
        image[i] += diagonal[i] * v[i];
        for (let j = 0; j < i; j++) {
          image[i] += matrix[i * size + j] * v[j];
          image[j] += matrix[i * size + j] * v[i];
        }
      }
      return image;
    },
    factor(shift) {
      const solve = solver.factor(matrix, shift);
      return solve && (async (load) => solve(load));
    },
    withRows(rows) {
      let added = 0;
      for (const { entries, target, weight } of rows) {
        added += weight * target ** 2;
        for (const a of entries) {
          vector[a.index] += weight * a.slope * target;
          for (const b of entries) {
            if (b.index <= a.index) matrix[a.index * size + b.index] += weight * a.slope * b.slope;
          }
        }
      }
      return denseSystem(solver, { matrix, vector, targetSquare: targetSquare + added });
    },
  };
}
