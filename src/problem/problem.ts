/** A PDE as graphs in `TIME`, the coordinates and, for right-hand sides, `field` leaves. */
import type { Node } from "../graph/node.ts";
import type { Mixture } from "../maths/mixture.ts";
import type { Bounds } from "./domain/box.ts";
import type { Domain as Region } from "./domain/domain.ts";

export type { Bounds };

/** The members that `domain/domain.ts` replaces. */
export type Domain = ({ readonly type: "periodic" | "box" } & Bounds) | { readonly type: "unbounded" };

export interface Boundary {
  /** Neumann data is the outward normal derivative. */
  readonly type: "dirichlet" | "neumann";
  readonly value: Node;
}

export interface Field {
  /** "u" unless the problem is a system. */
  readonly name: string;
  /** The time derivative, whichever form the equation was stated in. */
  readonly rhs: Node;
  /** A function of the coordinates alone. */
  readonly initial: Node;
  /** The same function, where it was stated as a sum of Gaussians. */
  readonly initialMixture?: Mixture;
  /** Present exactly when the domain is a box. */
  readonly boundary?: Boundary;
}

export type Form =
  | { readonly type: "rhs" }
  | { readonly type: "transport"; readonly velocity: readonly Node[] }
  | { readonly type: "fokker-planck"; readonly drift: readonly Node[]; readonly diffusion: Node };

/** In the run's clock, which always rises. */
export interface TimeSpan {
  readonly start: number;
  readonly end: number;
  /** Goes back to the start after reaching the end, while the clock runs on. */
  readonly return: boolean;
  /** The user's time falls. The clock is then its negative, and every graph is stated in the clock. */
  readonly backward?: boolean;
}

/** All that the solver is told. A known solution is kept apart, so that the solver cannot look at it. */
export interface Problem {
  readonly dimension: number;
  readonly domain: Domain & Region;
  readonly fields: readonly Field[];
  readonly form: Form;
  readonly time: TimeSpan;
}
