/** Chooses the units for a trajectory's next step: those that it has, more on trial, or a lattice. */
import { exchanged, withTrials } from "./changes.ts";
import { isLatticeDue, isRestless, isTooLargeToBreak, onLattice } from "./lattice.ts";
import { scatteredAnew } from "./refit.ts";
import { type Controls, sizedOf } from "./scheme.ts";
import { isOnTrial, type Trajectory } from "./state.ts";
import { type Attempt, takeStep } from "./step.ts";

/** A lattice is kept if its residual is comfortably within the tolerance, or this share of what it was. */
const KEPT = { ratio: 0.7, share: 0.5 };
/** Scattered units that could not replace a lattice are tried again when it has grown by this factor. */
const RETRY_GROWTH = 4;

/** A line with this many units is fitted anew, and the fit is kept if it needs only this share of them. */
const LEFTOVERS = { units: 100, shrunk: 0.6 };

/** Narrow units from a rough start cancel each other, which pruning cannot undo. On all of space, no lattice clears them. */
function mayHoldLeftovers({ scheme, problem }: Controls, from: Trajectory): boolean {
  const { labels, refinements, isRough = false } = from;
  const isOpenLine = !scheme.moves && !scheme.lattices && problem.dimension === 1;
  return (
    isOpenLine &&
    isRough &&
    isRestless(from) &&
    labels.length > LEFTOVERS.units &&
    refinements === 0 &&
    !labels.some(isOnTrial)
  );
}

export async function attemptStep(controls: Controls, from: Trajectory, target: number): Promise<Attempt> {
  const { hotspots, labels, irregularAt, ratio } = from;
  if (!hotspots) return takeStep(controls, from, target);
  const pruned = (): Promise<Attempt> => takeStep(controls, { ...from, hotspots: null }, target, labels.length);
  if (ratio <= 1 && controls.scheme.moves) return pruned();
  const random = controls.random("units", from.steps);
  const isLarge = isTooLargeToBreak(controls, sizedOf(from));
  const isDue =
    controls.scheme.lattices &&
    !labels.some(isOnTrial) &&
    (ratio <= 1 || isLatticeDue(labels.length, irregularAt) || isRestless(from));
  const stepOn = async (other: Trajectory): Promise<Attempt> => {
    const attempt = await takeStep(controls, other, target, labels.length);
    return { ...attempt, changes: [...exchanged(controls, from, other), ...attempt.changes] };
  };
  const stepWithTrials = (noted: Partial<Trajectory> = {}): Promise<Attempt> =>
    takeStep(controls, withTrials(controls, { ...from, ...noted }, hotspots, random), target);
  if (mayHoldLeftovers(controls, from)) {
    const fresh = await scatteredAnew(controls, from);
    if (fresh && fresh.labels.length < LEFTOVERS.shrunk * labels.length) return stepOn(fresh);
    // Each failure at least doubles the steps until the next try.
    return stepWithTrials({ trials: -from.steps });
  }
  if (!isDue && !isLarge) return stepWithTrials();

  const even = await onLattice(controls, from, random);
  const tried = even && (await stepOn(even));
  if (tried && tried.trajectory.ratio < Math.max(KEPT.ratio, KEPT.share * ratio)) return tried;
  // A lattice that suffices, and cannot be coarser, is only pruned.
  if (ratio <= 1 && (irregularAt === 0 || isLarge)) return pruned();
  if (!isLarge) return stepWithTrials({ irregularAt: labels.length, trials: 0 });

  const retries = labels.length >= RETRY_GROWTH * irregularAt;
  const scattered = retries && (await scatteredAnew(controls, from));
  if (scattered) return stepOn(scattered);
  const kept = tried ?? (await takeStep(controls, { ...from, hotspots: null }, target));
  return { ...kept, trajectory: { ...kept.trajectory, irregularAt: retries ? labels.length : irregularAt } };
}
