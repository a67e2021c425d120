import { column, mul, ONE, sub } from "../../graph/build.ts";
import type { Model } from "../model.ts";
import type { ParameterBlock } from "../network/network.ts";
import { compileObjective, type Objective } from "../optimizer/objective.ts";
import type { Equation } from "./equations.ts";
import { inputsOf, type Samples } from "./measure.ts";

/** The distance of the network from given values: one weighted array for each equation. */
export type Misfit = (
  samples: Samples,
  t: number,
  goals: readonly Float64Array[],
  scalars?: Record<string, number>,
) => Objective;

const goalName = (equation: number): string => `goal${equation}`;

export function compileMisfit(
  model: Model,
  equations: readonly Pick<Equation, "value" | "weight">[],
  blocks: readonly ParameterBlock[],
): Misfit {
  const terms = equations.map(({ value, weight }, k) => {
    const weighted = mul(weight, value);
    return { value: weighted, residual: sub(column(goalName(k)), weighted), weight: ONE };
  });
  const objectiveFrom = compileObjective(model, terms, blocks);
  return (samples, t, goals, scalars) => {
    const columns = Object.fromEntries(goals.map((values, k) => [goalName(k), values]));
    return objectiveFrom((theta) => inputsOf(samples, { t, theta }, { columns, scalars }));
  };
}
