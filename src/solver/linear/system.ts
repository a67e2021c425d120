/** The normal equations M δ = F of a least-squares problem min ‖J δ − r‖², however M is stored. */
import type { Inputs } from "../../graph/interpret.ts";
import { combine, dot } from "../../maths/vector.ts";

/** One more equation Σ slope·δ[index] ≈ target, whose squared residual counts `weight` times. */
export interface PenaltyRow {
  readonly entries: readonly { readonly index: number; readonly slope: number }[];
  readonly target: number;
  readonly weight: number;
}

/** An iterative solve may stop at an error of `negligible` in the norm of M. */
export type Solve = (load: Float64Array, negligible?: number) => Promise<Float64Array>;

/** It holds until its kernel assembles the next one. */
export interface LinearSystem {
  /** F = Jᵀr. */
  readonly vector: Float64Array;
  /** ‖r‖². */
  readonly targetSquare: number;
  /** Of M = JᵀJ. */
  readonly diagonal: Float64Array;
  /** The spacing at 1 of the numbers that formed M, if coarser than the backend's. */
  readonly epsilon?: number;
  /** M v. */
  multiply(v: Float64Array): Promise<Float64Array>;
  /** Solves with M + diag(shift), until anything else is factored. Undefined if that is not positive definite. */
  factor(shift: Float64Array): Solve | undefined;
  /** The rows and columns at `indices` of that sum's inverse, where M is stored. It counts as a factorisation. */
  inverseBlock?(shift: Float64Array, indices: readonly number[]): Float64Array | undefined;
  /** The system with more equations. This one is used up. */
  withRows(rows: readonly PenaltyRow[]): LinearSystem;
}

/** What a step allows its assemblies. */
export interface AssemblyOptions {
  /** The only parameters that may move. */
  readonly subset?: Int32Array;
  /** Whether float32 will do for M. */
  readonly singlePrecision?: boolean;
}

export type Assembler = (inputs: Inputs & AssemblyOptions) => Promise<LinearSystem>;

/** Adds the rows to F in place, and to M through `addEntry`, for both of its triangles. Returns what ‖r‖² gains. */
export function addPenalties(
  rows: readonly PenaltyRow[],
  vector: Float64Array,
  addEntry: (i: number, j: number, value: number) => void,
): number {
  let added = 0;
  for (const { entries, target, weight } of rows) {
    added += weight * target ** 2;
    for (const a of entries) {
      vector[a.index] += weight * a.slope * target;
      for (const b of entries) addEntry(a.index, b.index, weight * a.slope * b.slope);
    }
  }
  return added;
}

/** The same problem, in terms of the difference from `origin`. */
export async function recentred(system: LinearSystem, origin: Float64Array): Promise<LinearSystem> {
  const image = await system.multiply(origin);
  const square = system.targetSquare - 2 * dot(origin, system.vector) + dot(origin, image);
  return { ...system, vector: combine(system.vector, [-1], [image]), targetSquare: Math.max(0, square) };
}
