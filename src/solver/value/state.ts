import type { NetworkSettings } from "../method.ts";
import type { SolverState } from "../state.ts";
import type { Trajectory } from "./trajectory.ts";

/** The solution about which the equation is linearised, so that samples know where the paths will go. */
export interface Guide {
  readonly network: NetworkSettings;
  readonly trajectory: Trajectory;
}

export interface Growth {
  /** The root mean square of the residual above which units are added. */
  readonly allowed: number;
  /** What it was when the last ones were, if it is too early to tell whether they helped. */
  readonly before: number | null;
  /** None are added before this step, and this time. */
  readonly step: number;
  readonly t: number;
}

export interface FocusState extends SolverState {
  readonly units: number;
  readonly guide: Guide;
  readonly trajectory: Trajectory;
  /** Of the last step, relative to the right-hand side. */
  readonly relativeResidual: number;
  /** The integral of the residual's root mean square so far. */
  readonly residualIntegral: number;
  /** Null if the network keeps its size. */
  readonly growth: Growth | null;
}
