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

interface Stencil {
  readonly nodes: Int32Array;
  readonly offsets: Float64Array;
}

/** The nodes around one, and their offsets from a position. */
function stencilAt(mesh: Mesh, centre: number, position: number): Stencil {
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
  const { width, x } = mesh;
  const stencils = stencilsOf(mesh);
  const centres = new Int32Array(positions.length);
  const weights = new Float64Array(positions.length * width);
  for (let s = 0; s < positions.length; s++) {
    const position = Math.max(mesh.lower, Math.min(mesh.upper, positions[s]));
    centres[s] = intervalAt(x, position);
    setWeights(weights, s * width, stencils(centres[s]), position - x[centres[s]]);
  }
  return (values) => {
    const found = new Float64Array(centres.length);
    for (let s = 0; s < found.length; s++) {
      const { nodes } = stencils(centres[s]);
      let sum = 0;
      for (let j = 0; j < width; j++) sum += weights[s * width + j] * values[nodes[j]];
      found[s] = sum;
    }
    return found;
  };
}

interface Barycentric extends Stencil {
  /** For each node, 1 / Π (its offset − another's), up to a common factor. */
  readonly factors: Float64Array;
}

const barycentrics = new WeakMap<Mesh, Barycentric[]>();

function stencilsOf(mesh: Mesh): (centre: number) => Barycentric {
  const known = barycentrics.get(mesh) ?? new Array(mesh.x.length);
  barycentrics.set(mesh, known);
  return (centre) => (known[centre] ??= barycentric(stencilAt(mesh, centre, mesh.x[centre])));
}

function barycentric({ nodes, offsets }: Stencil): Barycentric {
  const span = offsets[offsets.length - 1] - offsets[0];
  const factors = new Float64Array(offsets.length).fill(1);
  for (let j = 0; j < offsets.length; j++) {
    for (let k = 0; k < offsets.length; k++) if (k !== j) factors[j] *= span / (offsets[j] - offsets[k]);
  }
  return { nodes, offsets, factors };
}

/** Lagrange's weights at an offset from the stencil's centre, in their barycentric form. */
function setWeights(weights: Float64Array, first: number, { offsets, factors }: Barycentric, offset: number): void {
  let sum = 0;
  for (let j = 0; j < offsets.length; j++) {
    weights[first + j] = factors[j] / (offset - offsets[j]);
    sum += weights[first + j];
  }
  // At a node, that node's term is infinite.
  const isAtNode = Math.abs(sum) === Number.POSITIVE_INFINITY;
  for (let j = first; j < first + offsets.length; j++)
    weights[j] = isAtNode ? Number(weights[j] === sum) : weights[j] / sum;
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
