/** What the solver hands out as it goes. */

/** What a step passes on to the next. */
export interface History<Vector = readonly number[]> {
  /** θ' of late. */
  readonly rate: Vector;
  /** λ. */
  readonly damping: number;
  /** ‖f‖/‖U‖, as an explicit scheme saw it. */
  readonly relativeRate: number;
  /** ‖r‖²/‖U‖², as an implicit scheme saw it. */
  readonly residualRate: number;
}

/** The running estimate of the relative error. */
export interface ErrorEstimate {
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
  readonly shortSteps: number;
  /** The step size to aim for, and the steps' history. Null before the first step. */
  readonly stepSize: number | null;
  readonly history: History | null;
  /** The largest |U| seen so far. */
  readonly peak: number;
  readonly estimate: ErrorEstimate;
  /** The points that a sampler carries from step to step, one list for each coordinate. */
  readonly walkers: readonly (readonly number[])[] | null;
  /** The values that the conserved integrals keep, from the first snapshot on. */
  readonly conserved?: readonly number[];
}

export function initialState(t: number, theta: Float64Array, fitError: number): SolverState {
  return {
    t,
    theta: [...theta],
    saved: null,
    evaluations: 0,
    steps: 0,
    shortSteps: 0,
    stepSize: null,
    history: null,
    peak: 0,
    estimate: { t, error: fitError, fit: fitError, growth: 0, warned: false },
    walkers: null,
  };
}

export const instantOf = ({ t, theta }: Pick<SolverState, "t" | "theta">): { t: number; theta: Float64Array } => ({
  t,
  theta: new Float64Array(theta),
});
export const walkersOf = ({ walkers }: Pick<SolverState, "walkers">): Float64Array[] | undefined =>
  walkers?.map((x) => new Float64Array(x));

export interface StepRecord {
  /** Where the attempt began. */
  readonly t: number;
  readonly step: number;
  readonly accepted: boolean;
  /** In units of the tolerance; fixed-step schemes have none. */
  readonly errorEstimate?: number;
  readonly units: number;
}

/** A unit that came or went. A split gives a unit a neighbour, and a merge hands a unit's part to its neighbours. */
export interface UnitChange {
  readonly t: number;
  readonly kind: "birth" | "split" | "merge" | "prune";
  readonly label: number;
  /** Where units have places. */
  readonly centre?: readonly number[];
}

/** The solution at a saved time. */
export interface Snapshot {
  readonly t: number;
  readonly theta: Float64Array;
  /** Of a network that changes size: its units' labels, ascending, in the order of θ. */
  readonly labels?: readonly number[];
  /** How far the network's motion is from the equation's, relative to the latter, on independent samples. */
  readonly residual: number;
  /** An estimate of the relative error. */
  readonly errorEstimate: number;
  /** The integrals that are conserved, by name. */
  readonly integrals?: Readonly<Record<string, number>>;
}

/** Going on from `state` gives exactly the events that would have followed this one. */
export interface SolverEvent {
  readonly step?: StepRecord;
  readonly changes?: readonly UnitChange[];
  readonly snapshot?: Snapshot;
  readonly state: SolverState;
}
