/** M as a full matrix, solved by Cholesky's factorisation. */
import type { LinearSolver, NormalEquations } from "../../backend/backend.ts";
import { addPenalties, type LinearSystem } from "./system.ts";

export function denseSystem(solver: LinearSolver, equations: NormalEquations): LinearSystem {
  const { matrix, vector, targetSquare, epsilon } = equations;
  const size = vector.length;
  const diagonal = new Float64Array(size);
  for (let i = 0; i < size; i++) diagonal[i] = matrix[i * size + i];
  return {
    vector,
    targetSquare,
    diagonal,
    epsilon,
    async multiply(v) {
      const image = new Float64Array(size);
      for (let i = 0; i < size; i++) {
        const [row, own] = [i * size, v[i]];
        let total = diagonal[i] * own;
        for (let j = 0; j < i; j++) {
          const entry = matrix[row + j];
          total += entry * v[j];
          image[j] += entry * own;
        }
        image[i] = total;
      }
      return image;
    },
    factor(shift) {
      const solve = solver.factor(matrix, shift);
      return solve && (async (load) => solve(load));
    },
    inverseBlock: (shift, indices) => solver.inverseBlock(matrix, shift, indices),
    withRows(rows) {
      const added = addPenalties(rows, vector, (i, j, value) => {
        if (j <= i) matrix[i * size + j] += value;
      });
      return denseSystem(solver, { ...equations, targetSquare: targetSquare + added });
    },
  };
}
