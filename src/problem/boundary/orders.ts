/** What the derivatives across a face ask for there. */
import { add, mul, ZERO } from "../../graph/build.ts";
import { derivative, spatialDerivative } from "../../graph/derivative.ts";
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import type { Node, NodeOf } from "../../graph/node.ts";
import { nodesOfKind, substitute, topologicalOrder } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import { type Face, isWall, outwardNormal } from "../domain/face.ts";
import { probesOn } from "../domain/face-points.ts";
import type { Problem } from "../problem.ts";

export type Equations = Pick<Problem, "dimension" | "domain" | "fields" | "time">;

/** The highest derivative of one field in one equation that acts across a face at the start. */
export interface PrincipalTerm {
  readonly order: number;
  /** An odd order takes one more condition on the side that its waves come from. At some point, and at every point. */
  readonly enters: boolean;
  readonly alwaysLeaves: boolean;
}

/** A coefficient that is this much smaller on a face than within has degenerated there. */
const VANISHED = 1e-6;

export const unknownsIn = (roots: readonly Node[]): NodeOf<"field">[] => nodesOfKind(roots, "field");

/** The most derivatives across the face, as the graphs are written. */
export function orderAcross(roots: readonly Node[], face: Face): number {
  const across = (along: readonly number[]): number =>
    along.filter((axis) => !isWall(face) || axis === face.axis).length;
  return unknownsIn(roots).reduce((order, { along }) => Math.max(order, across(along)), 0);
}

/** Puts these graphs, one for each field, and their derivatives in for the unknowns. */
export function withFields({ fields }: Equations, values: readonly Node[], roots: readonly Node[]): Node[] {
  const byName = new Map(fields.map(({ name }, k) => [name, values[k]]));
  return substitute(roots, (leaf) =>
    leaf.op === "field" ? leaf.along.reduce(spatialDerivative, byName.get(leaf.name) as Node) : undefined,
  );
}

/** With the initial condition for the fields. Integrals are not known yet, and give NaN. */
export function valuesAtStart(problem: Equations, roots: readonly Node[], points: Points): Float64Array[] {
  const initial = problem.fields.map((field) => field.initial);
  const graphs = withFields(problem, initial, roots);
  const unknown = Object.fromEntries(nodesOfKind(graphs, "scalar").map(({ name }) => [name, Number.NaN]));
  const scalars = { ...unknown, t: problem.time.start };
  return interpret(graphs, { count: points[0].length, columns: coordinateColumns(points), scalars });
}

/** By equation, and then by field. */
export function principalTerms(problem: Equations, face: Face): PrincipalTerm[][] {
  const { domain, dimension, fields, time } = problem;
  const normal = outwardNormal(face, dimension);
  const [onFace, within] = [probesOn(domain, face), domain.sample(32, randomStream(0, "probes"))];
  return fields.map(({ rhs }) =>
    fields.map(({ name }): PrincipalTerm => {
      const leaves = unknownsIn([rhs]).filter(
        (leaf) => leaf.name === name && leaf.along.every((i) => normal[i] !== ZERO),
      );
      for (let order = orderAcross(leaves, face); order > 0; order--) {
        const terms = leaves.filter(({ along }) => along.length === order);
        const symbol = add(...terms.map((leaf) => mul(derivative(rhs, leaf), ...leaf.along.map((i) => normal[i]))));
        const [values, typical] = [onFace, within].map((points) => valuesAtStart(problem, [symbol], points)[0]);
        const least = VANISHED * largestMagnitude(typical.filter(Number.isFinite));
        if (!values.some((value) => Math.abs(value) > least)) continue;
        // u_t = a ∂ₙu carries u in for a > 0; the direction alternates with each further two derivatives.
        const inward = Math.sign(time.end - time.start) * (order % 4 === 1 ? 1 : -1);
        const isSteady = topologicalOrder([symbol]).every(({ op }) => op !== "scalar" && op !== "field");
        const enters = values.some((value) => inward * value > least);
        return { order, enters, alwaysLeaves: isSteady && values.every((value) => inward * value < -least) };
      }
      return { order: 0, enters: false, alwaysLeaves: false };
    }),
  );
}

/** Beyond this many fields, only what each asks of itself is counted. */
const MOST_COUPLED = 10;

/**
 * The fewest conditions on a face, all fields together: half the degree of the symbol's determinant, whose terms
 * each take one field from every equation. The wave equation as p_t = q, q_t = p_xx so needs one.
 */
export function fewestConditions(terms: readonly (readonly PrincipalTerm[])[]): number {
  const share = (row: number, column: number): number => {
    const { order, enters } = terms[row][column];
    if (row === column) return Math.floor(order / 2) + Number(order % 2 === 1 && enters);
    // A field's own transport may outrun the waves that the coupling makes.
    return terms[row][row].order > 0 ? Math.floor(order / 2) : order / 2;
  };
  if (terms.length > MOST_COUPLED) return terms.reduce((sum, _, k) => sum + share(k, k), 0);
  // By the set of fields that the first equations have taken.
  const best = new Float64Array(2 ** terms.length);
  for (let taken = 1; taken < best.length; taken++) {
    const columns = [...terms.keys()].filter((k) => taken & (1 << k));
    best[taken] = Math.max(...columns.map((k) => best[taken ^ (1 << k)] + share(columns.length - 1, k)));
  }
  return Math.floor(best[best.length - 1]);
}
