/** The state of a run whose network changes size. Plain JSON. */
import type { SolverEvent, SolverState, UnitChange } from "../state.ts";

/** Units on trial have no label yet, only how they came about. */
export const ON_TRIAL = { birth: -1, split: -2 } as const;
export const isOnTrial = (label: number): boolean => label < 0;

/** The size that each field's errors are measured against. */
export interface Scales {
  readonly current: readonly number[];
  /** The largest norm so far. */
  readonly largest: readonly number[];
  readonly fromZero: readonly boolean[];
  /** When the solution set in: the start, the last switch of the data, or the last time that all of it was zero. */
  readonly since: number;
}

/** A stretch of time in which the solution grows no slower: its highest and first relative rate, and its e-folds. */
export interface Surge {
  readonly rate: number;
  readonly firstRate: number;
  readonly folds: number;
}

/** Where a residual is: one list for each coordinate, with an entry for each point. */
export interface Hotspots {
  readonly points: readonly (readonly number[])[];
  /** The residual's wavenumbers at those points, where they are known. */
  readonly wavenumbers?: readonly (readonly number[])[];
  /** The share of the region that it fills. */
  readonly spread: number;
  /** Whether the equation damps little of it. */
  readonly persists?: boolean;
}

type Stepped = Pick<SolverState, "t" | "theta" | "steps" | "shortSteps" | "stepSize" | "history" | "peak" | "walkers">;

/** One numerical solution. Its `steps` count every attempt, so that each has its own random stream. */
export interface Trajectory extends Stepped {
  /** One for each unit, in the order of θ. */
  readonly labels: readonly number[];
  /** The factor by which Newton's iterations last converged. */
  readonly contraction: number;
  readonly scales: Scales;
  readonly surge: Surge | null;
  /** Of the last step: the residual over its tolerance, and over the right-hand side. */
  readonly ratio: number;
  readonly residual: number;
  /** Present if the next step is to try other units. */
  readonly hotspots: Hotspots | null;
  /** Steps in a row that were rejected for their residual. */
  readonly refinements: number;
  /** The clock and the step at which other units were last tried. */
  readonly reviewed: { readonly t: number; readonly steps: number };
  /** The size at which the other arrangement last did no better, or 0: a lattice, or scattered units for a large one. */
  readonly irregularAt: number;
  /** The steps with units on trial since another arrangement was last tried. Negative to put the next one off. */
  readonly trials?: number;
  /** Whether its last fit left a misfit for the equation to forget. */
  readonly isRough?: boolean;
  /** The relative errors of the fit, the time steps and the residual so far, added up with no regard to their fate. */
  readonly localErrors: number;
  /** The changes of U by changes of its units. They are independent of each other, and add in squares. */
  readonly jumps: number;
  /** The part of the local errors which was far over the local tolerance, for want of units. */
  readonly excess: number;
}

/** The estimated error over the local errors, as it was at some time. */
export interface Amplification {
  readonly t: number;
  readonly factor: number;
  /** What amplification has added to the local errors of the main trajectory and of its companion. */
  readonly gains?: readonly number[];
}

/** The start of the main trajectory's last step, while saved times within that step are still to be written. */
export interface Passage extends Pick<Trajectory, "t" | "theta" | "labels"> {
  readonly rate: readonly number[];
  /** What interpolation adds to the relative error. */
  readonly error: number;
  /** Those at the step's end. */
  readonly changes: readonly UnitChange[];
}

/** Its `t` is that of the last event; after a restart, the trajectories lag behind it for a while. */
export interface AdaptiveState extends SolverState {
  readonly main: Trajectory;
  /** A coarser solution, whose distance from the main one tells how errors grow. */
  readonly companion: Trajectory;
  readonly passage?: Passage | null;
  /** The local tolerance, as a share of the run's. */
  readonly share: number;
  /** Whether the network has been so large that going back would be costly. */
  readonly wasCostly?: boolean;
  /** How often the run has gone back to its start. */
  readonly restarts: number;
  /** The time that it had reached before it last did. */
  readonly caughtUp: number;
  /** At each comparison since then. */
  readonly amplifications: readonly Amplification[];
}

export interface AdaptiveEvent extends SolverEvent {
  readonly state: AdaptiveState;
}
