/** Products with JᵀJ from the Jacobian's factors, which are kept between products as far as memory allows. */
import type { Inputs } from "../../graph/interpret.ts";
import { dot } from "../../maths/vector.ts";
import type { Backend, Kernel, LeastSquares, Linearization } from "../backend.ts";
import { batchesOf, compileFactors, type FactoredRow } from "../factored/factors.ts";
import { addDiagonal, addTransposeTimes, jacobianTimes } from "../factored/products.ts";

/** 256 MB. */
const MOST_KEPT_NUMBERS = 2 ** 25;

export function createLinearizer(
  host: Pick<Backend, "evaluator" | "addProduct">,
  system: LeastSquares,
  mostKept = MOST_KEPT_NUMBERS,
): Kernel<Linearization> {
  const factors = compileFactors(host, system);
  const kept: FactoredRow[][] = [];

  async function run(inputs: Inputs): Promise<Linearization> {
    const batches = batchesOf(inputs, factors.height);
    kept.length = 0;
    async function forEachRow(use: (row: FactoredRow) => void): Promise<void> {
      for (const [k, batch] of batches.entries()) {
        const rows = kept[k] ?? (await factors.run(batch));
        if ((k + 1) * batches[0].count * factors.height <= mostKept) kept[k] = rows;
        rows.forEach(use);
      }
    }

    const [vector, diagonal] = [new Float64Array(system.size), new Float64Array(system.size)];
    let targetSquare = 0;
    await forEachRow((row) => {
      addTransposeTimes(host, row, row.target, vector);
      addDiagonal(host, row, diagonal);
      targetSquare += dot(row.target, row.target);
    });
    async function multiply(v: Float64Array): Promise<Float64Array> {
      const image = new Float64Array(system.size);
      await forEachRow((row) => addTransposeTimes(host, row, jacobianTimes(host, row, v), image));
      return image;
    }
    return { vector, diagonal, targetSquare, multiply };
  }

  return {
    run,
    dispose(): void {
      kept.length = 0;
      factors.dispose();
    },
  };
}
