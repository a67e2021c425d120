/** What the solver hands out as it goes. */

/** All that the next step depends on. Plain JSON, so a checkpoint restores it bit for bit. */
export interface SolverState {
  /** The run's clock. */
  readonly t: number;
  readonly theta: readonly number[];
  /** The clock at the last snapshot; null before the first. */
  readonly saved: number | null;
  /** Systems assembled so far, after the fit. */
  readonly evaluations: number;
}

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
  /** The relative error that the fit and the residual so far would add up to if none of it decayed or grew. */
  readonly errorEstimate: number;
}

/** Going on from `state` gives exactly the events that would have followed this one. */
export interface SolverEvent {
  readonly step?: StepRecord;
  readonly snapshot?: Snapshot;
  readonly state: SolverState;
}
