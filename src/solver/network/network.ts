import type { Node } from "../../graph/node.ts";
import type { Mixture } from "../../maths/mixture.ts";

/** The name of the parameter vector in graphs. */
export const THETA = "theta";

/** U(θ, x) as graphs in the coordinates, slices of θ and, through boundary data, the time. */
export interface Network {
  /** One graph for each field of the problem. */
  readonly outputs: readonly Node[];
  /** One name for each entry of θ. Output coefficients are `c_1`, `c_2`, ... (`c_p_1`, ... for a system's field p). */
  readonly parameterNames: readonly string[];
  /** The functions that the output coefficients weigh, over one axis: units, or a deep network's last layer. */
  readonly components: Node;
  /** A field as a sum of Gaussians, where the network is one. */
  mixture?(theta: Float64Array, field: number): Mixture;
}
