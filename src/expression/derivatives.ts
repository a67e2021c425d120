/** diff and laplace. */
import { add, coordinates, TIME } from "../graph/build.ts";
import { derivative, spatialDerivative } from "../graph/derivative.ts";
import type { Node } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";
import { LIMITS } from "../support/limits.ts";
import { isIntegral } from "./integrals.ts";
import type { Bindings, Differentiate, Scope, Variable } from "./scope.ts";
import { faultAt, type Place, type Syntax } from "./syntax.ts";

export const plainDerivative: Differentiate = (operand, variable) =>
  variable === "t" ? derivative(operand, TIME) : spatialDerivative(operand, variable);

const TOO_HIGH = `derivatives are limited to order ${LIMITS.derivativeOrder}`;

export function compileDiff(scope: Scope, [operand, by, times]: readonly Syntax[], bindings: Bindings): Node {
  const order = times ? scope.wholeNumber(times, bindings, "the order of a derivative") : 1;
  if (order < 0) throw faultAt(times.place, "the order of a derivative cannot be negative");
  if (order > LIMITS.derivativeOrder) throw faultAt(times.place, TOO_HIGH);
  return differentiate(scope, scope.compile(operand, bindings), variableOf(scope, by, bindings), order, by.place);
}

export function compileLaplace(scope: Scope, operand: Syntax, bindings: Bindings): Node {
  const node = scope.compile(operand, bindings);
  const length = scope.dimensionAt(operand.place);
  scope.budget.foresee(length * topologicalOrder([node]).length, operand.place);
  return add(...Array.from({ length }, (_, axis) => differentiate(scope, node, axis, 2, operand.place)));
}

function variableOf(scope: Scope, by: Syntax, bindings: Bindings): Variable {
  const node = scope.compile(by, bindings);
  if (node === TIME) return "t";
  if (node.op === "column") return coordinates(scope.dimensionAt(by.place)).indexOf(node);
  throw faultAt(by.place, "a derivative is taken along a coordinate or t", "Write diff(e, x[i]) or diff(e, x, order).");
}

function differentiate(scope: Scope, node: Node, variable: Variable, order: number, place: Place): Node {
  if (order === 0) return node;
  const parts = topologicalOrder([node]);
  scope.budget.spend(parts.length, place);
  for (const part of parts) {
    if (variable === "t" && isIntegral(part)) throw faultAt(place, "an integral cannot be differentiated in time");
    if (part.op !== "field") continue;
    if (part.along.length >= LIMITS.derivativeOrder) throw faultAt(place, TOO_HIGH);
    if (variable === "t") {
      const hint = `For an equation of second order in time, make ${part.name}'s time derivative another of pde.fields.`;
      throw faultAt(place, `the field ${part.name} cannot be differentiated in time`, hint);
    }
  }
  return differentiate(scope, scope.differentiate(node, variable), variable, order - 1, place);
}
