/** A PDE in one dimension as a pointwise function of the derivatives that it uses. */
import { column } from "../../graph/build.ts";
import { derivative } from "../../graph/derivative.ts";
import { nodesOfKind, substitute } from "../../graph/walk.ts";
import type { Evaluate } from "../profile.ts";
import type { ReferenceContext } from "../reference.ts";

export interface Term {
  /** The column that takes its values. */
  readonly name: string;
  readonly field: number;
  readonly order: number;
}

export interface Equation {
  readonly terms: readonly Term[];
  readonly isFirstOrder: boolean;
  /** By field, as are the next three. */
  readonly rhs: Evaluate;
  readonly initial: Evaluate;
  readonly boundaryData: Evaluate;
  /** The derivative that each field's boundary data give. */
  readonly boundaryOrders: readonly number[];
  /** The derivative of each right-hand side by each term, the terms varying fastest. */
  readonly sensitivities: Evaluate;
}

export function compileEquation({ problem: { fields }, compile }: ReferenceContext): Equation {
  const stated = fields.map(({ rhs }) => rhs);
  const termName = (leaf: { name: string; along: readonly number[] }): string => `${leaf.name}'${leaf.along.length}`;
  const terms = nodesOfKind(stated, "field").map((leaf) => ({
    name: termName(leaf),
    field: fields.findIndex(({ name }) => name === leaf.name),
    order: leaf.along.length,
  }));
  const rhs = substitute(stated, (leaf) => (leaf.op === "field" ? column(termName(leaf)) : undefined));
  const boundaries = fields.flatMap(({ boundary }) => boundary ?? []);
  return {
    terms,
    isFirstOrder: Math.max(...terms.map(({ order }) => order)) === 1,
    rhs: compile(rhs),
    initial: compile(fields.map(({ initial }) => initial)),
    boundaryData: compile(boundaries.map(({ value }) => value)),
    boundaryOrders: boundaries.map(({ type }) => (type === "neumann" ? 1 : 0)),
    sensitivities: compile(rhs.flatMap((root) => terms.map(({ name }) => derivative(root, column(name))))),
  };
}

/** At an end node, `sign` times this derivative of the field equals the boundary data. */
export interface Condition {
  readonly field: number;
  readonly node: number;
  readonly order: number;
  readonly sign: number;
}

/** An equation of first order takes no data where its characteristics leave the box. */
export function conditionsInForce(
  { terms, boundaryOrders, isFirstOrder }: Equation,
  sensitivities: readonly Float64Array[],
  count: number,
): Condition[] {
  return boundaryOrders.flatMap((order, field) => {
    const gradient = terms.findIndex((term) => term.field === field && term.order === 1);
    return [-1, 1].flatMap((normal) => {
      const node = normal < 0 ? 0 : count - 1;
      const isOutflow =
        isFirstOrder && gradient >= 0 && normal * sensitivities[field * terms.length + gradient][node] < 0;
      return isOutflow ? [] : [{ field, node, order, sign: normal ** order }];
    });
  });
}
