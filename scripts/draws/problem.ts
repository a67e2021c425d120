/** A problem with a known solution, without units: in the place s[i] and the time tau, which runs from 0 to 1. */

export interface Dice {
  between(lower: number, upper: number): number;
  /** Repeat an entry to make it likelier. */
  pick<const Entry>(entries: readonly Entry[]): Entry;
}

/** A periodic cell and a box are [0, 1] along each axis. On all of space, the solution lies within |s[i]| < 6. */
export type DomainType = "periodic" | "box" | "unbounded";

export type ConditionType = "dirichlet" | "neumann" | "robin" | "hinged";

export interface DrawnField {
  /** Its time derivative, in the fields v and w, and written with `along`. */
  readonly operator: (own: string, other: string) => string;
  readonly solution: string;
  /** Where the solution's formula does not hold at the start. */
  readonly initial?: string;
  readonly complex?: boolean;
}

export interface Dimensionless {
  /** What was drawn, in a few words each. */
  readonly traits: readonly string[];
  readonly dimension: number;
  readonly domain: DomainType;
  /** For the two ends of each axis of a box. */
  readonly conditions?: readonly (readonly [ConditionType, ConditionType])[];
  /** Otherwise the boundary data are 0, and the solution needs no source. */
  readonly isManufactured: boolean;
  readonly fields: readonly DrawnField[];
  readonly define?: Readonly<Record<string, string>>;
  /** In many dimensions: the normal law, in s, that the solution's square is about proportional to. */
  readonly bulk?: (tau: number) => { readonly mean: number; readonly deviation: number };
}

/** A derivative in s[axis], where `unit` is the unit of length. */
export const along = (e: string, axis: number | string, order = 1): string =>
  `unit^${order}*diff(${e}, x[${axis}], ${order})`;

export const laplacian = (e: string): string => `unit^2*laplace(${e})`;
