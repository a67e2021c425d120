import type { Points } from "../../../graph/interpret.ts";
import { concatenate, splitEvenly } from "../../../maths/sample-statistics.ts";
import type { SolverState } from "../../state.ts";

/** Arrays with a number for each path are kept as their bytes in base 64, which is a tenth of JSON's work. */
export interface LogState extends SolverState {
  /** Of the units, in the order of θ. */
  readonly labels: readonly number[];
  readonly paths: string;
  /** Of the paths that are tested, and then of those that are fitted. */
  readonly logWeights: string;
  /** The two steps before, the latest first, for the error of the time steps. */
  readonly earlier: readonly Pick<SolverState, "t" | "theta">[];
  readonly damping: number;
  /** The rate at which diffusion wipes out the residual. */
  readonly decayRate: number;
  /** The length of the paths' own steps. */
  readonly substep: number;
  /** The share of the mass that a quadrature rule found amiss. */
  readonly stray: number;
  /** The step from which new units are sought again, and how long the last pause was. */
  readonly search: { readonly from: number; readonly pause: number };
}

export const encode = (arrays: Points): string => Buffer.from(concatenate(arrays).buffer).toString("base64");

export function decode(text: string, count: number): Float64Array[] {
  const values = new Float64Array(Buffer.byteLength(text, "base64") / Float64Array.BYTES_PER_ELEMENT);
  Buffer.from(values.buffer).write(text, "base64");
  return splitEvenly(values, count);
}
