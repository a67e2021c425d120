/** Nodes along a line, with the local polynomials that differentiate and interpolate between them. */
import { evenlySpaced, intervalAt } from "../../maths/curve.ts";
import { stencilWeights } from "../../maths/stencil.ts";

/** Nodes on each side of a stencil's centre: order 12 for first and second derivatives, 10 for third and fourth. */
export const REACH = 6;
export const LOCAL_WIDTH = 2 * REACH + 1;

/** A ring, a line between walls, or a part cut from an endless line. */
export type Ends = "periodic" | "box" | "unbounded";

/** Plain data, so that it can be cached. */
export interface Mesh {
  readonly type: Ends;
  readonly lower: number;
  readonly upper: number;
  readonly x: Float64Array;
  /** Nodes in each stencil. */
  readonly width: number;
}

export function createMesh(type: Ends, lower: number, upper: number, count: number, width: number): Mesh {
  if (type === "periodic")
    return { type, lower, upper, width, x: evenlySpaced(lower, upper, count + 1).slice(0, count) };
  if (type === "unbounded") return { type, lower, upper, width, x: evenlySpaced(lower, upper, count) };
  // One-sided stencils of high order are stable only on nodes that crowd toward the ends, as Chebyshev's do.
  const x = evenlySpaced(0, Math.PI / 2, count).map((angle) => lower + (upper - lower) * Math.sin(angle) ** 2);
  return { type, lower, upper, width, x };
}

/** The nodes around one, and their offsets from a position. */
function stencilAt(mesh: Mesh, centre: number, position: number): { nodes: Int32Array; offsets: Float64Array } {
  const { x, lower, upper, type, width } = mesh;
  const first = type === "periodic" ? centre - REACH : Math.max(0, Math.min(x.length - width, centre - REACH));
  const nodes = new Int32Array(width);
  const offsets = new Float64Array(width);
  for (let j = 0; j < width; j++) {
    const turns = Math.floor((first + j) / x.length);
    nodes[j] = first + j - turns * x.length;
    offsets[j] = x[nodes[j]] + turns * (upper - lower) - position;
  }
  return { nodes, offsets };
}

/** Beyond the ends of a mesh that is not periodic, the end values hold. */
export function interpolator(mesh: Mesh, positions: Float64Array): (values: Float64Array) => Float64Array {
  const stencils = Array.from(positions, (given) => {
    const position = Math.max(mesh.lower, Math.min(mesh.upper, given));
    const { nodes, offsets } = stencilAt(mesh, intervalAt(mesh.x, position), position);
    return { nodes, weights: stencilWeights(offsets, 0) };
  });
  return (values) =>
    positions.map((_, s) => {
      const { nodes, weights } = stencils[s];
      let sum = 0;
      for (let j = 0; j < nodes.length; j++) sum += weights[j] * values[nodes[j]];
      return sum;
    });
}

/** A derivative on the mesh: `width` nodes and weights for each row. */
export interface Difference {
  readonly width: number;
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

export function differenceOn(mesh: Mesh, order: number): Difference {
  const { width } = mesh;
  const nodes = new Int32Array(mesh.x.length * width);
  const weights = new Float64Array(nodes.length);
  mesh.x.forEach((position, i) => {
    const stencil = stencilAt(mesh, i, position);
    nodes.set(stencil.nodes, i * width);
    weights.set(stencilWeights(stencil.offsets, order), i * width);
  });
  return { width, nodes, weights };
}

/** For an order above zero. Subtracting the centre keeps the rounding of large weights away from constants. */
export function differentiate({ width, nodes, weights }: Difference, values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const centre = values[i];
    let sum = 0;
    for (let k = i * width; k < (i + 1) * width; k++) sum += weights[k] * (values[nodes[k]] - centre);
    result[i] = sum;
  }
  return result;
}
