/** A PDE in one dimension as a pointwise function of the derivatives that it uses. */
import { column, neg } from "../../graph/build.ts";
import { derivative } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { nodesOfKind, substitute } from "../../graph/walk.ts";
import type { Wall } from "../../problem/domain/face.ts";
import type { Evaluate } from "../profile.ts";
import type { ReferenceContext } from "../reference.ts";

export interface Term {
  /** The column that takes its values. */
  readonly name: string;
  readonly field: number;
  readonly order: number;
}

/** A boundary condition takes the place of a field's equation at the end node, and a second one at the next. */
export interface Condition {
  readonly field: number;
  readonly side: -1 | 1;
  /** How many nodes in from the end. */
  readonly depth: number;
}

/** Functions of the terms, and the derivative of each by each term, the terms varying fastest. */
export interface Linearisable {
  readonly values: Evaluate;
  readonly sensitivities: Evaluate;
}

export interface Equation {
  readonly terms: readonly Term[];
  readonly isFirstOrder: boolean;
  /** By field, as is the next. */
  readonly rhs: Linearisable;
  readonly initial: Evaluate;
  readonly conditions: readonly Condition[];
  /** By condition: its residual, negated. */
  readonly defects: Linearisable;
}

export function compileEquation({ problem, compile }: ReferenceContext): Equation {
  const { fields } = problem;
  const conditions = problem.conditions.filter(({ isSuperfluous }) => !isSuperfluous);
  const [rhs, defects] = [fields.map((field) => field.rhs), conditions.map(({ residual }) => neg(residual))];
  const termName = (leaf: { name: string; along: readonly number[] }): string => `${leaf.name}'${leaf.along.length}`;
  const terms = nodesOfKind([...rhs, ...defects], "field").map((leaf) => ({
    name: termName(leaf),
    field: fields.findIndex(({ name }) => name === leaf.name),
    order: leaf.along.length,
  }));
  const linearisable = (stated: readonly Node[]): Linearisable => {
    const roots = substitute(stated, (leaf) => (leaf.op === "field" ? column(termName(leaf)) : undefined));
    const slopes = roots.flatMap((root) => terms.map(({ name }) => derivative(root, column(name))));
    return { values: compile(roots), sensitivities: compile(slopes) };
  };
  return {
    terms,
    isFirstOrder: Math.max(...nodesOfKind(rhs, "field").map(({ along }) => along.length)) === 1,
    rhs: linearisable(rhs),
    initial: compile(fields.map(({ initial }) => initial)),
    conditions: conditions.map(({ field, face }, k) => ({
      field,
      side: (face as Wall).side,
      depth: conditions.slice(0, k).filter((other) => other.field === field && other.face === face).length,
    })),
    defects: linearisable(defects),
  };
}

/** A condition on a mesh: it holds at the node `end`, and takes the row of the node `node`. */
export interface Row {
  readonly index: number;
  readonly field: number;
  readonly end: number;
  readonly node: number;
}

/** An equation of first order takes no data where its characteristics leave the box. */
export function conditionsInForce(
  { terms, conditions, isFirstOrder }: Equation,
  sensitivities: readonly Float64Array[],
  count: number,
): Row[] {
  return conditions.flatMap(({ field, side, depth }, index) => {
    const gradient = terms.findIndex((term) => term.field === field && term.order === 1);
    const end = side < 0 ? 0 : count - 1;
    const isOutflow = isFirstOrder && gradient >= 0 && side * sensitivities[field * terms.length + gradient][end] < 0;
    return isOutflow ? [] : [{ index, field, end, node: end - side * depth }];
  });
}
