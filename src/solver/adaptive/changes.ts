/** Changes of a trajectory's units, and their record. */
import type { Random } from "../../maths/random.ts";
import { rearranged } from "../network/resize.ts";
import type { UnitChange } from "../state.ts";
import { enlarge } from "./candidates.ts";
import { prune } from "./prune.ts";
import { type Controls, type Step, sizedOf } from "./scheme.ts";
import { type Hotspots, isOnTrial, ON_TRIAL, type Trajectory } from "./state.ts";
import { jumpTolerance, pruningBudget } from "./tolerances.ts";

export interface Changed {
  readonly trajectory: Trajectory;
  readonly changes: readonly UnitChange[];
}

/** Pruning may raise the residual to this share of its tolerance. */
const PRUNED_RATIO = 0.5;

export function withTrials(controls: Controls, from: Trajectory, hotspots: Hotspots, random: Random): Trajectory {
  const { scheme } = controls;
  const { units, theta, origins, trials: added } = enlarge(controls, sizedOf(from), hotspots, random);
  const network = scheme.networkOf(from.labels.length);
  const history = from.history && {
    ...from.history,
    rate: [...rearranged({ network, vector: new Float64Array(from.history.rate) }, scheme.networkOf(units), origins)],
  };
  return {
    ...from,
    theta: [...theta],
    labels: [...from.labels, ...added],
    history,
    hotspots: null,
    trials: (from.trials ?? 0) + 1,
  };
}

/** Keeps the units that U and ∂U/∂t need after a step, and labels the new ones. `allowed` is the residual's tolerance. */
export async function review(
  controls: Controls,
  from: Trajectory,
  step: Step,
  allowed: number,
  random: Random,
): Promise<Changed> {
  const { tolerance } = controls;
  const { t, labels, ratio, history, reviewed } = from;
  const room = allowed * pruningBudget(PRUNED_RATIO, ratio);
  const rateBudget = (i: number): number => room * (step.discounts?.[i] ?? 1);
  const jumpBudget = (i: number): number => Math.min(rateBudget(i) * (t - reviewed.t), jumpTolerance(tolerance));
  const kept = [
    { vector: step.theta, budgetAt: jumpBudget },
    { vector: new Float64Array(history?.rate ?? []), budgetAt: rateBudget },
  ];
  const firstTrial = labels.findLastIndex((label) => !isOnTrial(label)) + 1;
  const { staying, merged, vectors, jump } = await prune(controls, step, kept, firstTrial, random);

  // A label that was in use a moment ago would tell of one unit that leapt.
  const used = new Set(labels);
  let free = 0;
  const newLabels = staying.map((unit) => {
    if (!isOnTrial(labels[unit])) return labels[unit];
    do free++;
    while (used.has(free));
    return free;
  });
  const stays = new Set(staying);
  const changeAt = describer(controls, from);
  const changes = [
    ...labels.flatMap((label, unit) =>
      !isOnTrial(label) && !stays.has(unit) ? [changeAt(unit, merged.has(unit) ? "merge" : "prune", label)] : [],
    ),
    ...staying.flatMap((unit, k) =>
      isOnTrial(labels[unit])
        ? [changeAt(unit, labels[unit] === ON_TRIAL.split ? "split" : "birth", newLabels[k])]
        : [],
    ),
  ];
  const trajectory = {
    ...from,
    theta: [...vectors[0]],
    labels: newLabels,
    history: history && { ...history, rate: [...vectors[1]] },
    reviewed: { t, steps: from.steps },
    irregularAt: from.irregularAt || (changes.length > 0 ? staying.length : 0),
    jumps: Math.hypot(from.jumps, jump),
  };
  return { trajectory, changes };
}

/** One change of this kind for each labelled unit. */
export function allUnits(controls: Controls, of: Trajectory, kind: UnitChange["kind"]): UnitChange[] {
  const changeAt = describer(controls, of);
  return of.labels.flatMap((label, unit) => (isOnTrial(label) ? [] : [changeAt(unit, kind, label)]));
}

/** Of a trajectory whose units were all replaced. */
export const exchanged = (controls: Controls, from: Trajectory, to: Trajectory): UnitChange[] => [
  ...allUnits(controls, from, "merge"),
  ...allUnits(controls, to, "birth"),
];

function describer(
  { scheme }: Controls,
  of: Trajectory,
): (unit: number, kind: UnitChange["kind"], label: number) => UnitChange {
  const { units, theta } = sizedOf(of);
  const bumps = scheme.networkOf(units).bumps?.(theta);
  return (unit, kind, label) => ({ t: of.t, kind, label, ...(bumps && { centre: [...bumps[unit].mean] }) });
}
