/** An equation u_t = f(t, x, u, ∇u, ∇²u), linearised: e_t = rate·e + drift·∇e + Σ diffusion[i, j] ∂i ∂j e. */
import { add, column, constant, div, field, max, mul, ONE, sqrt, ZERO } from "../../graph/build.ts";
import { gradients } from "../../graph/derivative.ts";
import { coordinateColumns, interpret } from "../../graph/interpret.ts";
import type { Node, NodeOf } from "../../graph/node.ts";
import { nodesOfKind, substitute, topologicalOrder } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { rangeOf } from "../../maths/sample-statistics.ts";
import { diffusionRoot } from "../../problem/diffusion.ts";
import type { Field, Problem } from "../../problem/problem.ts";

/** Graphs in t, x and, unless the equation is linear, the field. */
export interface Linearised {
  readonly rate: Node;
  readonly drift: readonly Node[];
  readonly diffusion: readonly (readonly Node[])[];
}

const PROBES = 8;
const ROUNDING = 1e-9;

/** Derivatives beyond the second, and other fields, are held fixed. */
export function linearise({ name, rhs }: Field, dimension: number): Linearised {
  const leaves = nodesOfKind([rhs], "field");
  const slopes = new Map<Node, Node>(gradients(rhs, leaves).map((slope, k) => [leaves[k], slope]));
  const by = (...along: number[]): Node => slopes.get(field(name, along)) ?? ZERO;
  const axes = Array.from({ length: dimension }, (_, i) => i);
  return {
    rate: by(),
    drift: axes.map((i) => by(i)),
    diffusion: axes.map((i) => axes.map((j) => mul(i === j ? 1 : 0.5, by(i, j)))),
  };
}

export const dependsOnSolution = (roots: readonly Node[]): boolean => nodesOfKind(roots, "field").length > 0;

/** Their derivatives are zero, so the linearised equation does not show them. */
const JUMPS = new Set(["sign", "step", "floor", "locate"]);

export function isLinear({ rhs }: Field): boolean {
  const jumps = topologicalOrder([rhs]).filter(({ op }) => JUMPS.has(op));
  return !dependsOnSolution([...gradients(rhs, nodesOfKind([rhs], "field")), ...jumps]);
}

/**
 * S·noise, where S Sᵀ is the diffusion. Constant correlations, as between assets, are factored once and for all;
 * others cost O(d³) at every point.
 */
export function diffuse(problem: Problem, { diffusion }: Linearised, noise: readonly Node[]): Node[] {
  const scales = diffusion.map((row, i) => sqrt(max(row[i], 0)));
  const correlations = diffusion.map((row, i) =>
    row.map((entry, j) => (i === j ? ONE : j > i ? ZERO : div(entry, max(mul(scales[i], scales[j]), 1e-30)))),
  );
  const settled = withConstantsFound(problem, correlations.flat());
  const root = diffusionRoot(correlations.map((row, i) => row.map((_, j) => settled[i * row.length + j])));
  return root.map((row, i) => mul(scales[i], add(...row.map((entry, j) => mul(entry, noise[j])))));
}

/** Replaces each graph by its value, if that is the same at some points around the focus and for any solution. */
function withConstantsFound({ domain, dimension, time }: Problem, roots: readonly Node[]): Node[] {
  const random = randomStream(0, "correlations");
  const points = Array.from({ length: dimension }, (_, i) => {
    const mean = domain.focus?.mean[i] ?? 0;
    return random.normals(PROBES).map((z) => (mean === 0 ? z : mean * Math.exp(z / 2)));
  });
  const columns = {
    ...coordinateColumns(points),
    t: random.uniforms(PROBES).map((s) => time.start + s * (time.end - time.start)),
  };
  const free = (name: string): Node => {
    Object.assign(columns, { [name]: random.normals(PROBES) });
    return column(name);
  };
  const probes = substitute(roots, (leaf) => {
    if (leaf.op === "scalar") return column("t");
    return leaf.op === "field" ? free(`along ${(leaf as NodeOf<"field">).along}`) : undefined;
  });
  return interpret(probes, { count: PROBES, columns }).map((values, k) => {
    const [least, most] = rangeOf(values);
    return Math.abs(most - least) <= ROUNDING ? constant(values[0]) : roots[k];
  });
}
