import type { Problem } from "../../problem/problem.ts";
import { orderOf } from "../../solver/traits.ts";
import { isLinear } from "../../solver/value/linearised.ts";

export function obstacleToFeynmanKac(problem: Problem): string | undefined {
  const { domain, fields } = problem;
  if (!domain.focus) return "needs a pde.domain.focus";
  if (fields.length > 1 || orderOf(problem) > 2) return "needs one real field, and derivatives up to the second";
  return isLinear(fields[0]) ? undefined : "needs an equation that is linear in u";
}
