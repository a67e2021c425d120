import type { Inputs } from "../../graph/interpret.ts";
import { sumOfSquares } from "../../maths/vector.ts";
import { compileSystem } from "../linear/create.ts";
import { type Term, weightedResiduals } from "../linear/least-squares.ts";
import type { LinearSystem } from "../linear/system.ts";
import type { Model } from "../model.ts";
import type { ParameterBlock } from "../network/network.ts";

/** A sum of squares. Its unknowns may be just a prefix of x. */
export interface Objective {
  linearize(x: Float64Array): Promise<LinearSystem>;
  cost(x: Float64Array): Promise<number>;
}

/** Compiles terms once; the result makes an objective from the way that x enters their inputs. */
export function compileObjective(
  model: Model,
  terms: readonly Term[],
  blocks: readonly ParameterBlock[],
): (inputsFor: (x: Float64Array) => Inputs | Promise<Inputs>) => Objective {
  const assemble = compileSystem(model, terms, blocks);
  const evaluate = model.kernels.evaluator(() => weightedResiduals(terms));
  return (inputsFor) => ({
    linearize: async (x) => assemble(await inputsFor(x)),
    cost: async (x) => sumOfSquares(await evaluate(await inputsFor(x))),
  });
}
