import type { Axis, Node } from "../../graph/node.ts";
import type { Distribution } from "../../maths/distribution.ts";
import type { Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import type { Bounds } from "../../problem/problem.ts";

/** The name of the parameter vector in graphs. */
export const THETA = "theta";

/** Consecutive entries of θ. */
export interface ParameterBlock {
  /** Blocks of one kind have the same physical unit, and are regularised alike. */
  readonly kind: string;
  readonly offset: number;
  readonly axes: readonly Axis[];
  readonly leaf: Node;
}

/** Parameters, with the number of units that they are for. */
export interface Sized {
  readonly units: number;
  readonly theta: Float64Array;
}

/** Where a fit should start from. */
export interface Placement {
  /** A position, shape and mass for each unit, for networks whose units have those. */
  readonly units: Mixture;
  /** Where the solution lives. */
  readonly region: Bounds;
}

/** How units move in the directions that the equation leaves open. Each array has an entry for each parameter. */
export interface Prior {
  /** The θ' to prefer. */
  readonly prior: Float64Array;
  /** How firmly, as a factor on the regularisation. */
  readonly weights: Float64Array;
}

/** For each coefficient c, its unit's height up to a factor: c·exp(Σ power·θ[index]). */
export type Heights = readonly (readonly { readonly index: number; readonly power: number }[])[];

/**
 * U(θ, x) as graphs in the coordinates, slices of θ and, through boundary data, the time. The optional members say
 * what a network can do; callers ask those, and never its type.
 */
export interface Network {
  /** One graph for each field of the problem. */
  readonly outputs: readonly Node[];
  /** One name for each entry of θ. Output coefficients are `c_1`, `c_2`, ... (`c_p_1`, ... for a system's field p). */
  readonly parameterNames: readonly string[];
  /** Output coefficients come first, so that linear Galerkin moves a prefix of θ. */
  readonly blocks: readonly ParameterBlock[];
  /** The functions that the output coefficients weigh, over one axis: units, or a deep network's last layer. */
  readonly components: Node;
  guess(placement: Placement, random: Random): Float64Array;
  /** Of a network whose guess needs no placement: that guess. */
  readonly start?: Float64Array;
  /** Where units are local: the place and shape of each. Its mass is left at 1. */
  bumps?(theta: Float64Array): Mixture;
  /** With `bumps`: whether every equation at a point involves just the units near it. A boundary may undo that. */
  readonly local?: boolean;
  /** With `bumps`: whether each sum over the units is one of coefficients times a factor for each axis. */
  readonly separable?: boolean;
  /** With `bumps`. It follows from the trend of θ' and the solution's relative rate of change. */
  prior?(theta: Float64Array, trend: Float64Array, relativeRate: number): Prior;
  /** Whether U holds the squares of the coefficients. Otherwise it is affine in them. */
  readonly squared?: boolean;
  /** Where units can cancel each other, how to tell their heights. */
  heights?(): Heights;
  /** A field as a sum of Gaussians, where the network is one. */
  mixture?(theta: Float64Array, field: number): Mixture;
  /** Of a density that is not a mixture: its moments, marginals and draws. */
  distribution?(theta: Float64Array): Distribution;
  /** With `mixture`: the density of its units, equally weighted and `kappa` times as wide. */
  envelope?(kappa: number): Node;
}
