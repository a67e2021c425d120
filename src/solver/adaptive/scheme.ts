/** What growth needs from a way of fitting and stepping a network of any size. */
import type { Points } from "../../graph/interpret.ts";
import type { Random } from "../../maths/random.ts";
import type { Bounds, Problem } from "../../problem/problem.ts";
import type { Conservation } from "../integrals/conserve.ts";
import type { StepControl } from "../integrator/controller.ts";
import type { LinearSystem } from "../linear/system.ts";
import type { Memo } from "../memo.ts";
import type { IntegratorSettings } from "../method.ts";
import type { Network, Sized } from "../network/network.ts";
import type { Scales, Trajectory } from "./state.ts";

/** The outcome of a fit or a step. Norms take each field on its own scale. */
export interface Approximation extends Sized {
  readonly scales: Scales;
  /** Of a fit's misfit, or of a step's residual. */
  readonly norm: number;
  /** The same, less what the equation damps before it can add up. */
  readonly lasting: number;
  /** Of a fit: ‖f‖. */
  readonly rate?: number;
  /** The samples, each one's part of the squared norm, and the wavenumbers there. */
  readonly points: Points;
  readonly parts: Float64Array;
  readonly wavenumbers?: Points;
  /** The share of the region that the residual fills. */
  readonly spread?: number;
  /** For each coefficient, the factor by which the equation damps errors at its unit. */
  readonly discounts?: Float64Array;
  /** M for the coefficients, where U is linear in them. It holds until the scheme is used again. */
  gram?(): Promise<LinearSystem>;
}

export interface Step extends Approximation {
  /** The local error of the time step over its tolerance; absent for a fixed step. */
  readonly error?: number;
  /** The residual over the right-hand side. */
  readonly relative: number;
  /** At each sample, the largest field over its scale, where that is known. */
  heights?(): Float64Array;
  readonly carried: Partial<Pick<Trajectory, "history" | "contraction" | "walkers" | "peak">>;
}

export interface Fitting {
  /** Where the solution lives. */
  readonly region: Bounds;
  /** By field: the size that the boundary data are about to give one that starts at zero. */
  readonly driven?: readonly number[];
  /** What is fitted, and at which time, if not the initial condition. */
  readonly goal?: { readonly of: Trajectory; readonly t: number };
}

/** About `count` units, and no more than `most`. */
export interface LatticeSize {
  readonly count: number;
  readonly most: number;
  /** By axis, the fewest units for each length, where there is such a limit. */
  readonly resolving: readonly number[];
}

export interface Lattices {
  /** Whether a lattice of this size is solved axis by axis, on a grid. It is then never pruned. */
  usesGrid(units: number): boolean;
  isOnGrid(sized: Sized): boolean;
  /** Evenly spaced units with no coefficients, in proportions that suit these wavenumbers. */
  like(sized: Sized, size: LatticeSize, wavenumbers: readonly number[], random: Random): Sized;
  /** A trajectory's θ and θ' on other units, with the relative error that this makes. */
  transfer(
    from: Trajectory,
    to: Sized,
    tolerance: number,
    random: Random,
  ): Promise<{ theta: Float64Array; rate: Float64Array; error: number }>;
}

/** `tolerance` is the local one throughout. */
export interface Scheme {
  networkOf(units: number): Network;
  integratorOf(units: number, tolerance: number): IntegratorSettings;
  /** Whether units move, and so need no others to be tried in their place. */
  readonly moves: boolean;
  /** The fewest units to try at a time. */
  readonly batch: number;
  /** A few units to start from. */
  start(tolerance: number, random: Random, memo: Memo): Promise<Sized & Fitting>;
  fit(from: Sized, fitting: Fitting, tolerance: number, random: Random, memo: Memo): Promise<Approximation>;
  /** Undefined if the step is not finite. */
  step(from: Trajectory, step: number, tolerance: number, random: Random): Promise<Step | undefined>;
  /** The largest relative distance of a field from the first trajectory's. */
  distance(from: Trajectory, other: Trajectory, tolerance: number, random: Random): Promise<number>;
  conservation(units: number): Conservation | undefined;
  /** Where units can fill the domain evenly. */
  readonly lattices?: Lattices;
  /** The number of systems assembled so far. */
  assemblies(): number;
  dispose(): void;
}

/** What one trajectory is computed with, along one leg of the run. */
export interface Controls {
  readonly problem: Problem;
  readonly scheme: Scheme;
  readonly stepControl: StepControl;
  /** The local tolerance. */
  readonly tolerance: number;
  /** The most scattered units, and the most on a grid. */
  readonly maxUnits: number;
  readonly maxGridUnits: number;
  /** The spacing of the backend's numbers at 1. */
  readonly epsilon: number;
  random(...purpose: (string | number)[]): Random;
}

export const sizedOf = ({ labels, theta }: Trajectory): Sized => ({
  units: labels.length,
  theta: new Float64Array(theta),
});
