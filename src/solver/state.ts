/** What the solver hands out as it goes. */

/** The step to aim for, with the stepper's momentum. */
export interface Pace {
  readonly step: number;
  readonly rate: readonly number[];
  readonly damping: number;
  readonly level: number;
}

/** The running estimate of the relative error. */
export interface Drift {
  readonly error: number;
  /** The part of it that the fit made. */
  readonly fit: number;
  /** The clock when the residual was last measured, and how fast the error grew then. */
  readonly t: number;
  readonly growth: number;
  readonly warned: boolean;
}

/** All that the next step depends on. Plain JSON, so a checkpoint restores it bit for bit. */
export interface SolverState {
  /** The run's clock. */
  readonly t: number;
  readonly theta: readonly number[];
  /** The clock at the last snapshot; null before the first. */
  readonly saved: number | null;
  /** Systems assembled so far, after the fit. */
  readonly evaluations: number;
  /** Steps accepted so far. It names the random stream of the next one. */
  readonly steps: number;
  /** Attempts in a row with a step too short to ever finish. */
  readonly crawling: number;
  /** Null before the first step. */
  readonly pace: Pace | null;
  /** The largest |U| seen so far. */
  readonly peak: number;
  readonly drift: Drift;
  /** The Markov chains of a sampler that has them, one list for each coordinate. */
  readonly walkers: readonly (readonly number[])[] | null;
}

export function initialState(t: number, theta: Float64Array, fitError: number): SolverState {
  const drift = { t, error: fitError, fit: fitError, growth: 0, warned: false };
  return {
    t,
    theta: [...theta],
    saved: null,
    evaluations: 0,
    steps: 0,
    crawling: 0,
    pace: null,
    peak: 0,
    drift,
    walkers: null,
  };
}

export const instantOf = ({ t, theta }: SolverState): { t: number; theta: Float64Array } => ({
  t,
  theta: new Float64Array(theta),
});
export const walkersOf = ({ walkers }: SolverState): Float64Array[] | undefined =>
  walkers?.map((x) => new Float64Array(x));

export interface StepRecord {
  /** Where the attempt began. */
  readonly t: number;
  readonly step: number;
  readonly accepted: boolean;
  /** In units of the tolerance; fixed-step schemes have none. */
  readonly errorEstimate?: number;
}

/** The solution at a saved time. */
export interface Snapshot {
  readonly t: number;
  readonly theta: Float64Array;
  /** How far the network's motion is from the equation's, relative to the latter, on independent samples. */
  readonly residual: number;
  /** The relative error that the fit, the residuals and the time steps so far add up to, roughly. */
  readonly errorEstimate: number;
}

/** Going on from `state` gives exactly the events that would have followed this one. */
export interface SolverEvent {
  readonly step?: StepRecord;
  readonly snapshot?: Snapshot;
  readonly state: SolverState;
}
