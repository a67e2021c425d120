/**
 * A step that moves only a random subset of the parameters (Berman and Peherstorfer 2023). A large network's tangent
 * space has far fewer dimensions than it has parameters, so a few hundred columns of J nearly span it.
 */
import type { LeastSquares } from "../../backend/backend.ts";
import { batchesOf, compileFactors, type Factors } from "../../backend/factored/factors.ts";
import { addDiagonal, columnsOf } from "../../backend/factored/products.ts";
import type { Inputs } from "../../graph/interpret.ts";
import type { Random } from "../../maths/random.ts";
import type { Model } from "../model.ts";
import { denseSystem } from "./dense.ts";
import type { LinearSystem } from "./system.ts";

/** `count` of the numbers below `size`, in order, each set with the same chance (Knuth's selection sampling). */
export function drawSubset(size: number, count: number, random: Random): Int32Array {
  const chosen = new Int32Array(Math.min(count, size));
  for (let i = 0, found = 0; found < chosen.length; i++) {
    if ((size - i) * random.uniform() < chosen.length - found) chosen[found++] = i;
  }
  return chosen;
}

/** A system in the `unknowns` alone, as one in all parameters whose solutions are zero elsewhere. */
function embedded(small: LinearSystem, unknowns: Int32Array, diagonal: Float64Array): LinearSystem {
  const restricted = (v: Float64Array): Float64Array => Float64Array.from(unknowns, (index) => v[index]);
  const extended = (v: Float64Array): Float64Array => {
    const whole = new Float64Array(diagonal.length);
    for (const [k, index] of unknowns.entries()) whole[index] = v[k];
    return whole;
  };
  return {
    vector: extended(small.vector),
    targetSquare: small.targetSquare,
    diagonal,
    multiply: async (v) => extended(await small.multiply(restricted(v))),
    factor(shift) {
      const solve = small.factor(restricted(shift));
      return solve && (async (load) => extended(await solve(restricted(load))));
    },
    withRows(rows) {
      const places = new Map(Array.from(unknowns, (index, k) => [index, k]));
      const own = rows.map((row) => ({
        ...row,
        entries: row.entries.flatMap(({ index, slope }) =>
          places.has(index) ? [{ index: places.get(index) as number, slope }] : [],
        ),
      }));
      return embedded(small.withRows(own), unknowns, diagonal);
    },
  };
}

export function compileSubset(
  { backend, kernels, monitor }: Model,
  system: () => LeastSquares,
): (inputs: Inputs, unknowns: Int32Array) => Promise<LinearSystem> {
  let compiled: { factors: Factors; size: number } | undefined;
  const compile = (graphs: LeastSquares): { factors: Factors; size: number } => ({
    factors: kernels.adopt(compileFactors(backend, graphs)),
    size: graphs.size,
  });
  return async (inputs, unknowns) => {
    await monitor.pulse();
    compiled ??= compile(system());
    const { factors, size } = compiled;
    const count = unknowns.length;
    // The damping is relative to the diagonal of all of M, which the factors give at little cost.
    const [diagonal, gram] = [new Float64Array(size), new Float64Array((count + 1) ** 2)];
    for (const batch of batchesOf(inputs, factors.height + count)) {
      for (const row of await factors.run(batch)) {
        const columns = columnsOf(row, unknowns);
        backend.addProduct(gram, columns, columns, { of: "rows", lower: true });
        addDiagonal(backend, row, diagonal);
      }
    }
    const rowOf = (i: number): Float64Array => gram.subarray(i * (count + 1), i * (count + 1) + count);
    const matrix = new Float64Array(count ** 2);
    for (let i = 0; i < count; i++) matrix.set(rowOf(i), i * count);
    const small = denseSystem(backend, { matrix, vector: rowOf(count), targetSquare: gram[gram.length - 1] });
    return embedded(small, unknowns, diagonal);
  };
}
