/** Decides which conditions are built into the network. A penalty imposes the rest. */
import type { Condition } from "../../problem/boundary/condition.ts";
import { isWall } from "../../problem/domain/face.ts";
import type { Problem } from "../../problem/problem.ts";
import { type Construction, isEssential } from "./construction.ts";
import { jumpsOf } from "./corners.ts";
import { asLinear, dataOf, type LinearCondition, traceOf } from "./linear.ts";
import { isSmooth, servesAsDistance } from "./smoothness.ts";
import { holdsForAnyNetwork } from "./verify.ts";

/** Blending from the walls of n axes takes 3^n terms: copies of the data for values, and of the network for slopes. */
export const MOST_BLENDED_AXES = { essential: 3, natural: 2 } as const;

export interface Plan {
  /** By field. */
  readonly constructions: readonly Construction[];
  readonly penalised: readonly Condition[];
  /** False if a construction that configs can insist on would not meet its conditions, or would put a kink in U. */
  readonly isSound: boolean;
}

export const isNeeded = ({ isSuperfluous }: Condition): boolean => !isSuperfluous;

const plans = new WeakMap<readonly Condition[], Plan>();

export function planOf(problem: Problem): Plan {
  const plan = plans.get(problem.conditions) ?? makePlan(problem);
  plans.set(problem.conditions, plan);
  return plan;
}

function makePlan(problem: Problem): Plan {
  const linear = new Map(problem.conditions.map((condition) => [condition, asLinear(problem, condition)]));
  let isSound = true;
  const constructions = problem.fields.map((_, field): Construction => {
    const own = [...linear].filter(([condition]) => condition.field === field).map(([, form]) => form);
    const forms = own.filter((form) => form !== undefined);
    const plain = forms.length === own.length ? plainConstruction(problem, forms) : undefined;
    if (!plain)
      return (
        candidatesFor(problem, forms.filter(isNeeded)).find((candidate) => isExact(problem, candidate)) ?? {
          conditions: [],
        }
      );
    isSound &&= isExact(problem, plain);
    return plain;
  });
  const built = new Set(constructions.flatMap(({ conditions }) => conditions));
  const penalised = problem.conditions.filter(
    (condition) => isNeeded(condition) && !built.has(linear.get(condition) as LinearCondition),
  );
  return { constructions, penalised, isSound };
}

/** One Dirichlet or Neumann formula on every wall of a box. Stored parameters mean this construction, whatever else is better. */
function plainConstruction(
  { domain, dimension }: Problem,
  conditions: readonly LinearCondition[],
): Construction | undefined {
  const isUniform = conditions.every(({ type, text }) => type === conditions[0].type && text === conditions[0].text);
  if (domain.inside || new Set(conditions.map(({ face }) => face)).size < 2 * dimension || !isUniform) return undefined;
  if (conditions[0].type === "neumann") return dimension <= MOST_BLENDED_AXES.natural ? { conditions } : undefined;
  return conditions[0].type === "dirichlet" ? withLift(false, conditions) : undefined;
}

/** From the most that might be built in to the least. */
function candidatesFor(problem: Problem, all: readonly LinearCondition[]): Construction[] {
  const { faces, inside } = problem.domain;
  const usable = faces.flatMap((face) => {
    const own = all.filter((condition) => condition.face === face).sort((a, b) => a.order - b.order);
    const distinct = own.filter(({ order }, k) => order !== own[k - 1]?.order);
    if (!isWall(face))
      return servesAsDistance(problem, face) ? distinct.filter((one) => isEssential(one, distinct)) : [];
    return distinct.filter((condition) => isSmooth(problem, traceOf(condition)));
  });
  const essential = usable.filter((condition) => isEssential(condition, usable));
  const natural = usable.filter((condition) => !essential.includes(condition));
  const values = essential.filter(({ order }) => order === 0);
  const choices = [...(axesOf(natural) <= MOST_BLENDED_AXES.natural ? [usable] : []), essential, values];
  const hasCorners = !inside && axesOf(problem.conditions) === 2;
  return choices.flatMap((conditions) => {
    const construction = withLift(inside !== undefined, conditions);
    if (!construction) return [];
    return hasCorners ? [construction, { ...construction, jumps: jumpsOf(conditions) }] : [construction];
  });
}

/** Beyond the blend's reach, and for a shape, the data's own formula extends them into the domain. */
function withLift(isShape: boolean, conditions: readonly LinearCondition[]): Construction | undefined {
  const essential = conditions.filter((condition) => isEssential(condition, conditions));
  const [formula, ...others] = new Set(essential.filter(({ order }) => order === 0).map(dataOf));
  const isBlendable = axesOf(essential) <= MOST_BLENDED_AXES.essential;
  if (formula && others.length === 0 && (isShape || !isBlendable)) return { conditions, formula };
  return isBlendable ? { conditions } : undefined;
}

function isExact(problem: Problem, construction: Construction): boolean {
  const { conditions, formula } = construction;
  if (formula && !isSmooth(problem, formula)) return false;
  if (formula && conditions.every(({ order }) => order === 0)) return true;
  const isExtended = ({ face, order }: LinearCondition): boolean => isWall(face) || order === 0;
  const traces = new Set(conditions.filter(isExtended).map(traceOf));
  return [...traces].every((trace) => isSmooth(problem, trace)) && holdsForAnyNetwork(problem, construction);
}

const axesOf = (conditions: readonly Condition[]): number =>
  new Set(conditions.flatMap(({ face }) => (isWall(face) ? [face.axis] : []))).size;
