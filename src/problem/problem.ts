/** A PDE as graphs in `TIME`, the coordinates and, for right-hand sides, `field` leaves. */
import type { Integral } from "../expression/integrals.ts";
import type { Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import type { Mixture } from "../maths/mixture.ts";
import type { Condition } from "./boundary/condition.ts";
import type { Bounds } from "./domain/box.ts";
import type { Domain } from "./domain/domain.ts";
import type { ComplexPart } from "./fields.ts";
import type { Form } from "./forms.ts";

export type { Bounds, Form };

export interface Field {
  /** "u" unless the problem is a system. */
  readonly name: string;
  /** The time derivative, whichever form the equation was stated in. */
  readonly rhs: Node;
  /** A function of the coordinates alone. */
  readonly initial: Node;
  /** The same function, where it was stated as a sum of Gaussians. */
  readonly initialMixture?: Mixture;
  /** The points that the mixture was fitted to, where it was. */
  readonly initialSamples?: Points;
  readonly complex?: ComplexPart;
}

/** In the run's clock, which always rises. */
export interface TimeSpan {
  readonly start: number;
  readonly end: number;
  /** Goes back to the start after reaching the end, while the clock runs on. */
  readonly return: boolean;
  /** The user's time falls. The clock is then its negative, and every graph is stated in the clock. */
  readonly backward?: boolean;
}

/** The user's own network, as graphs in which each parameter is a scalar leaf. */
export interface Ansatz {
  readonly outputs: readonly Node[];
  readonly parameters: readonly { readonly name: string; readonly leaf: Node; readonly start: number }[];
}

/** All that the solver is told. A known solution is kept apart, so that the solver cannot look at it. */
export interface Problem {
  readonly dimension: number;
  readonly domain: Domain;
  readonly fields: readonly Field[];
  /** By face. A face may have none. */
  readonly conditions: readonly Condition[];
  readonly form: Form;
  readonly time: TimeSpan;
  readonly ansatz?: Ansatz;
  /** Those that the equation holds, inner first. In graphs each is the scalar of its name. */
  readonly integrals: readonly Integral[];
  /** These keep their initial values. */
  readonly conserved: readonly Integral[];
}
