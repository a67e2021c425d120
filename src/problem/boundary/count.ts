/** Refuses too many or too few conditions on a face. What the equation at the start leaves in doubt is let through. */
import { derivative } from "../../graph/derivative.ts";
import { InputError } from "../../support/errors.ts";
import { type Face, isWall } from "../domain/face.ts";
import { probesOn } from "../domain/face-points.ts";
import type { StatedCondition } from "./condition.ts";
import { type Equations, fewestConditions, orderAcross, principalTerms, unknownsIn, valuesAtStart } from "./orders.ts";
import type { Entry } from "./sections.ts";

const counted = (count: number): string => ["no condition", "exactly one condition"][count] ?? `${count} conditions`;

/** The conditions on one face, with what the equations ask for there. `entries` are by field. */
interface Tally {
  readonly problem: Equations;
  readonly face: Face;
  readonly entries: readonly Entry[];
  readonly conditions: readonly StatedCondition[];
  /** The most derivatives across the face. */
  readonly order: number;
}

/** Gives back the conditions that say something, with those marked that the equation has no use for. */
export function checkCount(
  problem: Equations,
  face: Face,
  stated: readonly StatedCondition[],
  entries: readonly Entry[],
): StatedCondition[] {
  const rightSides = problem.fields.map(({ rhs }) => rhs);
  const order = orderAcross(rightSides, face);
  const conditions = stated.filter((one) => one.type !== "reflecting" || hasFlux(problem, one, order));
  const tally = { problem, face, entries, conditions, order };
  if (order === 2 && entries.every((_, field) => isBlanket(tally, field))) return conditions;

  const terms = principalTerms(problem, face);
  const [[first]] = terms;
  // On a return trip, an outflow is an inflow too.
  const isOutflow =
    terms.length === 1 && order % 2 === 1 && first.order === order && first.alwaysLeaves && !problem.time.return;
  const most = Math.ceil(order / 2) - Number(isOutflow);
  refuseTooMany(tally, most, isOutflow);
  refuseTooFew(tally, fewestConditions(terms));
  return most === 0 ? conditions.map((condition) => ({ ...condition, isSuperfluous: true })) : conditions;
}

/** Those that hold this field alone. */
const ownOf = ({ conditions }: Tally, field: number): StatedCondition[] =>
  conditions.filter(
    (one) => one.field === field && new Set(unknownsIn([one.residual]).map(({ name }) => name)).size === 1,
  );

/** One condition for all faces is taken to mean those that need it. */
const isBlanket = (tally: Tally, field: number): boolean =>
  !tally.entries[field].isNamed && ownOf(tally, field).length === 1;

function refuseTooMany(tally: Tally, most: number, isOutflow: boolean): void {
  const { problem, face, entries, order } = tally;
  const field = entries.findIndex((_, k) => ownOf(tally, k).length > most && !isBlanket(tally, k));
  if (field < 0) return;
  const takes = `${problem.fields[field].name} takes ${counted(most)} on ${face.name}, not ${ownOf(tally, field).length}`;
  const reason = order === 0 ? "has no derivative across it" : `is of order ${order} across it`;
  throw new InputError(`${takes}: the equation ${reason}${isOutflow ? " and carries the solution out there" : ""}`, {
    path: entries[field].path,
    hint: most === 0 ? "Write none." : "Remove one; in a variant or with --set, do so with null.",
  });
}

function refuseTooFew(tally: Tally, fewest: number): void {
  const { problem, face, entries, conditions, order } = tally;
  const given = conditions.filter((one) => !isImplied(problem, one, conditions)).length;
  if (given >= fewest) return;
  const unknowns = unknownsIn(problem.fields.map(({ rhs }) => rhs));
  const lacks = problem.fields.map(({ name }, k) => {
    const own = unknowns.filter((leaf) => leaf.name === name);
    return orderAcross(own, face) / 2 - ownOf(tally, k).length;
  });
  const field = lacks.indexOf(Math.max(...lacks));
  const { name } = problem.fields[field];
  const needs = `${face.name} needs ${fewest === 1 ? "a condition" : `${fewest} conditions`} and has ${given || "none"}`;
  const reason = `the equation is of order ${order} across it${order % 2 === 1 ? " and carries the solution in there" : ""}`;
  const list = isWall(face)
    ? `, or a list such as zero: [${name}, "diff(${name}, ${face.name.split(".")[0]}, 2)"]`
    : "";
  const hint =
    order > 2 ? `Give both dirichlet and neumann${list}.` : `Give ${name} dirichlet, neumann, robin or zero there.`;
  throw new InputError(`${needs}: ${reason}`, { path: entries[field].path, hint });
}

/** With w_t = v, a condition on w and the like one on v are the same condition. */
function isImplied(
  { fields }: Equations,
  { field, face, residual }: StatedCondition,
  all: readonly StatedCondition[],
): boolean {
  const others = unknownsIn([fields[field].rhs]).filter(
    ({ name, along }) => name !== fields[field].name || along.length > 0,
  );
  if (others.length !== 1 || others[0].along.length > 0) return false;
  const order = orderAcross([residual], face);
  return all.some(
    (other) => fields[other.field].name === others[0].name && orderAcross([other.residual], face) === order,
  );
}

/** Without diffusion, a wall reflects only if the drift runs along it, and then there is nothing to impose. */
function hasFlux(problem: Equations, { face, residual, path }: StatedCondition, order: number): boolean {
  if (order >= 2) return true;
  const slopes = unknownsIn([residual]).map((leaf) => derivative(residual, leaf));
  const speeds = valuesAtStart(problem, slopes, probesOn(problem.domain, face));
  if (speeds.every((values) => values.every((speed) => Math.abs(speed) < 1e-12))) return false;
  const hint = "Write none where the drift leaves, and dirichlet: 0 where it enters.";
  throw new InputError(`${face.name} cannot reflect: the drift crosses it and no diffusion does`, { path, hint });
}
