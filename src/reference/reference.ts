/** The seam between the ways of knowing the true solution and the diagnostics that use it. */
import type { Points } from "../graph/interpret.ts";
import type { Curve } from "../maths/curve.ts";
import type { Moments } from "../maths/mixture.ts";
import type { Bounds, Form, Problem } from "../problem/problem.ts";
import type { Monitor } from "../support/monitor.ts";
import type { Compile, Profile } from "./profile.ts";

/** References draw from this seed, so that all runs of a problem share them. */
export const REFERENCE_SEED = 0;

/** The coefficients of a Fokker-Planck equation. */
export type Dynamics = Pick<Extract<Form, { type: "fokker-planck" }>, "drift" | "diffusionMatrix">;

/** What a reference knows at one time; nothing, beyond the time that it reached. */
export interface ReferenceState {
  readonly profile?: Profile;
  /** Where these are left out, they follow from the profile. */
  readonly moments?: Moments;
  readonly marginals?: readonly Curve[];
  readonly kdeEntropy?: number;
  /** At the last time, from a reference that has paths: the ends of a few hundred. */
  readonly samples?: Points;
  /** At the last time: u at the focus's mean, by Monte Carlo. */
  readonly atFocus?: { readonly value: number; readonly standardError: number };
}

export interface Reference {
  /** Which parts of a state it can give. */
  readonly knows: { readonly values: boolean; readonly marginals: boolean };
  /** On an unbounded domain, a box that holds the solution at all times. */
  readonly extent?: Bounds;
  /** By index into the context's times. */
  at(index: number): Promise<ReferenceState>;
}

export interface ReferenceContext {
  readonly problem: Problem;
  /** The equation's times, increasing from the start. */
  readonly times: readonly number[];
  readonly compile: Compile;
  readonly monitor: Monitor;
  /** On an unbounded domain, a region that the user says holds the solution. */
  readonly window?: Bounds;
  readonly cacheDirectory?: string;
}
