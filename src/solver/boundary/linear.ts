/** Conditions that are linear in one field and its derivatives across the face: those that can be built in. */
import { abs, add, div, mul, neg, sub, TIME, ZERO } from "../../graph/build.ts";
import { derivative } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { fold, substitute, topologicalOrder } from "../../graph/walk.ts";
import type { Condition } from "../../problem/boundary/condition.ts";
import { unknownsIn, valuesAtStart, withFields } from "../../problem/boundary/orders.ts";
import { type Bounds, sidesOf } from "../../problem/domain/box.ts";
import { isWall, onWall } from "../../problem/domain/face.ts";
import { probesOn } from "../../problem/domain/face-points.ts";
import type { Problem } from "../../problem/problem.ts";

/** On a wall, its residual is scaled so that the highest derivative has the factor 1. */
export interface LinearCondition extends Condition {
  readonly order: number;
}

/** Slopes are compared over this share of the box, to weigh about as much as values. */
const SLOPE_LENGTH = 0.1;
/** A leading coefficient that varies by more than this factor may vanish between the probes. */
const WIDEST_RANGE = 30;

export function asLinear(problem: Problem, condition: Condition): LinearCondition | undefined {
  const { residual, face, field } = condition;
  const unknowns = unknownsIn([residual]).sort((a, b) => b.along.length - a.along.length);
  const isAcross = (axis: number): boolean => !isWall(face) || axis === face.axis;
  const isOwn = unknowns.every(({ name, along }) => name === problem.fields[field].name && along.every(isAcross));
  if (!isOwn || degreeInFields(residual) !== 1) return undefined;
  const order = unknowns[0].along.length;
  if (order > 0 && !isWall(face)) return { ...condition, order };

  const leading = derivative(residual, unknowns[0]);
  if (leading.op !== "constant") {
    if (topologicalOrder([leading]).includes(TIME)) return undefined;
    const [values] = valuesAtStart(problem, [leading], probesOn(problem.domain, face));
    const ratios = values.map((value) => value / values[0]);
    if (!(Math.min(...ratios) * WIDEST_RANGE > Math.max(...ratios))) return undefined;
  }
  return { ...condition, order, residual: div(residual, leading) };
}

/** As a polynomial; infinite if it is none, or holds an integral. */
function degreeInFields(root: Node): number {
  return fold<number>([root], (node, [a = 0, b = 0]) => {
    if (node.op === "field") return 1;
    if (node.op === "scalar" && node !== TIME) return Number.POSITIVE_INFINITY;
    if (node.op === "add" || node.op === "sub" || node.op === "neg") return Math.max(a, b);
    if (node.op === "mul" || (node.op === "div" && b === 0)) return a + b;
    return a + b === 0 ? 0 : Number.POSITIVE_INFINITY;
  })[0];
}

/** To first order in the fields' distance from the initial condition. */
export function linearised(problem: Problem, residual: Node): Node {
  if (degreeInFields(residual) === 1) return residual;
  const initial = problem.fields.map((field) => field.initial);
  const atStart = (node: Node): Node => withFields(problem, initial, [node])[0];
  const changes = unknownsIn([residual]).map((leaf) =>
    mul(atStart(derivative(residual, leaf)), sub(leaf, atStart(leaf))),
  );
  return add(atStart(residual), ...changes);
}

/** What the terms in the field are to equal. */
export const dataOf = ({ residual }: Condition): Node =>
  neg(substitute([residual], (leaf) => (leaf.op === "field" ? ZERO : undefined))[0]);

/** The coefficients and data as the face sees them. */
export const traceOf = ({ residual, face }: Condition): Node => (isWall(face) ? onWall(residual, face) : residual);

/** How large a residual is for fields of size 1. */
export function sensitivityOf({ domain }: Problem, { residual }: Condition): Node {
  const sides = sidesOf(domain.bounds as Bounds);
  return add(
    ...unknownsIn([residual]).map((leaf) =>
      mul(abs(derivative(residual, leaf)), ...leaf.along.map((axis) => 1 / (SLOPE_LENGTH * sides[axis]))),
    ),
  );
}
