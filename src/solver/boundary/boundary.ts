/** Boundary conditions as the rest of the solver sees them: built into the network, or as rows of a penalty. */
import { div } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import type { Condition } from "../../problem/boundary/condition.ts";
import { isWall, type Surface } from "../../problem/domain/face.ts";
import type { Problem } from "../../problem/problem.ts";
import { construct, isEssential } from "./construction.ts";
import { createPenalty, type Penalty } from "./penalty.ts";
import { isNeeded, MOST_BLENDED_AXES, planOf } from "./plan.ts";
import { servesAsDistance } from "./smoothness.ts";
import { leakWarning, unsoundWarning, volumeWarning } from "./warnings.ts";

/** `built-in` builds in what can be, and leaves the rest to a penalty. */
export type Imposition = "built-in" | "penalty";

export function defaultImposition(problem: Problem): Imposition {
  const { constructions, isSound } = planOf(problem);
  const isTooStrict = constructions.some(({ conditions }) => !conditions.every(isNeeded));
  return isSound && !isTooStrict && !obstacleToBuildingIn(problem) ? "built-in" : "penalty";
}

export function obstacleToBuildingIn(problem: Problem): string | undefined {
  const { constructions, penalised } = planOf(problem);
  if (penalised.length === 0 || constructions.some(({ conditions }) => conditions.length > 0)) return undefined;
  return `none of these conditions can be built in: that takes linear ones with smooth data and, for Neumann and Robin data, flat walls along ${MOST_BLENDED_AXES.natural} axes at most`;
}

/** The network's outputs with conditions built in. They stay affine in its coefficients. */
export function withBoundary(problem: Problem, how: Imposition | undefined, outputs: readonly Node[]): readonly Node[] {
  if (how !== "built-in" || problem.conditions.length === 0) return outputs;
  return planOf(problem).constructions.map((construction, field) => construct(problem, construction, outputs[field]));
}

const penalties = new WeakMap<readonly Condition[], Penalty>();

/** For the conditions that are not built in, if there are any. */
export function boundaryPenalty(problem: Problem, how: Imposition | undefined): Penalty | undefined {
  const conditions = how === "built-in" ? planOf(problem).penalised : problem.conditions;
  if (!conditions.some(isNeeded)) return undefined;
  const penalty = penalties.get(conditions) ?? createPenalty(problem, conditions.filter(isNeeded));
  penalties.set(conditions, penalty);
  return penalty;
}

/** Whether a sample's rows depend on the network at that sample alone, and not on a face too. */
export function keepsUnitsLocal(problem: Problem, how: Imposition | undefined): boolean {
  if (boundaryPenalty(problem, how)) return false;
  if (problem.conditions.length === 0) return true;
  return planOf(problem).constructions.every(({ conditions }) =>
    conditions.every((one) => isEssential(one, conditions)),
  );
}

/** For a shape with a smooth formula: from 0 on its surface to about 1. A boundary layer is a function of this alone. */
export function depthInShape(problem: Problem): Node | undefined {
  const surface = problem.domain.faces.find((face): face is Surface => !isWall(face));
  return surface && servesAsDistance(problem, surface) ? div(surface.level, surface.peak) : undefined;
}

export const boundaryWarnings = (problem: Problem, how: Imposition | undefined): string[] =>
  [how === "built-in" ? unsoundWarning(problem) : undefined, leakWarning(problem), volumeWarning(problem)].flatMap(
    (text) => text ?? [],
  );
