/** Solver states of earlier stored formats. */
import type { ErrorEstimate, SolverState } from "./state.ts";

interface FirstFormat extends Omit<SolverState, "shortSteps" | "stepSize" | "history" | "estimate"> {
  readonly crawling: number;
  readonly pace: { step: number; rate: number[]; damping: number; level: number } | null;
  readonly drift: ErrorEstimate;
}

/** A state of format 1 in today's shape. One that has it already stays as it is. */
export function migrateState(stored: SolverState | FirstFormat): SolverState {
  if (!("drift" in stored)) return stored;
  const { crawling, pace, drift, ...same } = stored;
  // `level` was whichever of the two rates the run's scheme reads.
  const history = pace && {
    rate: pace.rate,
    damping: pace.damping,
    relativeRate: pace.level,
    residualRate: pace.level,
  };
  return { ...same, shortSteps: crawling, stepSize: pace?.step ?? null, history, estimate: drift };
}
