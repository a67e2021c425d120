import type { NormalEquations } from "../../backend/backend.ts";
import type { Inputs } from "../../graph/interpret.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import type { Kernels } from "../context.ts";
import { type Demand, leastSquares, weightedShortfalls } from "../galerkin/equations.ts";
import type { ParameterBlock } from "../network/network.ts";

/** A sum of squares. Its unknowns may be just a prefix of x. */
export interface Objective {
  linearize(x: Float64Array): Promise<NormalEquations>;
  cost(x: Float64Array): Promise<number>;
}

/** Compiles demands once; the result makes an objective from the way that x enters their inputs. */
export function compileObjective(
  kernels: Kernels,
  demands: readonly Demand[],
  blocks: readonly ParameterBlock[],
): (inputsFor: (x: Float64Array) => Inputs) => Objective {
  const assemble = kernels.assembler(() => leastSquares(demands, blocks));
  const evaluate = kernels.evaluator(() => weightedShortfalls(demands));
  return (inputsFor) => ({
    linearize: (x) => assemble(inputsFor(x)),
    cost: async (x) => sumOfSquares(await evaluate(inputsFor(x))),
  });
}
