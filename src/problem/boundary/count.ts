/** Refuses too many or too few conditions on a face. What the equation at the start leaves in doubt is let through. */
import { derivative } from "../../graph/derivative.ts";
import { InputError } from "../../support/errors.ts";
import type { Face } from "../domain/face.ts";
import { probesOn } from "../domain/face-points.ts";
import type { StatedCondition } from "./condition.ts";
import { type Equations, fewestConditions, orderAcross, principalTerms, unknownsIn, valuesAtStart } from "./orders.ts";
import type { Entry } from "./sections.ts";

const counted = (count: number): string => ["no condition", "exactly one condition"][count] ?? `${count} conditions`;

/** Gives back the conditions that say something. `entries` are by field. */
export function checkCount(
  problem: Equations,
  face: Face,
  stated: readonly StatedCondition[],
  entries: readonly Entry[],
): StatedCondition[] {
  const { fields } = problem;
  const order = orderAcross(
    fields.map(({ rhs }) => rhs),
    face,
  );
  const conditions = stated.filter(
    (condition) => condition.type !== "reflecting" || hasFlux(problem, condition, order),
  );
  const ownOf = (field: number): StatedCondition[] =>
    conditions.filter((condition) => condition.field === field && isUncoupled(condition));
  // One condition for all faces is taken to mean those that need it.
  const isBlanket = (field: number): boolean => !entries[field].isNamed && ownOf(field).length === 1;
  if (order <= 2 && fields.every((_, field) => isBlanket(field))) return conditions;

  const terms = principalTerms(problem, face);
  for (const [field, { name }] of fields.entries()) {
    const isOutflow = fields.length === 1 && order % 2 === 1 && terms[0][0].order === order && terms[0][0].alwaysLeaves;
    const most = Math.ceil(order / 2) - Number(isOutflow);
    const given = ownOf(field).length;
    if (given <= most || isBlanket(field)) continue;
    const reason =
      order === 0
        ? "has no derivative across it"
        : `is of order ${order} across it${isOutflow ? " and carries the solution out there" : ""}`;
    throw new InputError(`${name} takes ${counted(most)} on ${face.name}, not ${given}: the equation ${reason}`, {
      path: entries[field].path,
      hint: most === 0 ? "Write none." : "Remove one; in a variant or with --set, do so with null.",
    });
  }

  const [fewest, given] = [
    fewestConditions(terms),
    conditions.filter((one) => !isImplied(problem, one, conditions)).length,
  ];
  if (given >= fewest) return conditions;
  const sizes = fields.map((_, field) =>
    orderAcross(unknownsOf(problem, field), face) > 0 ? ownOf(field).length : Number.POSITIVE_INFINITY,
  );
  const field = sizes.indexOf(Math.min(...sizes));
  const { name } = fields[field];
  const reason = order % 2 === 1 ? " and carries the solution in there" : "";
  const needs = `${face.name} needs ${fewest === 1 ? "a condition" : `${fewest} conditions`}`;
  throw new InputError(`${needs} and has ${given || "none"}: the equation is of order ${order} across it${reason}`, {
    path: entries[field].path,
    hint:
      fewest > 1 && order > 2
        ? `List them, as in zero: [${name}, "diff(${name}, ${problem.dimension === 1 ? "x" : (face.name.match(/^x\d+/)?.[0] ?? "x1")}, 2)"], or give both dirichlet and neumann.`
        : `Give ${name} dirichlet, neumann, robin or zero there.`,
  });
}

const unknownsOf = ({ fields }: Equations, field: number): ReturnType<typeof unknownsIn> =>
  unknownsIn(fields.map(({ rhs }) => rhs)).filter(({ name }) => name === fields[field].name);

const isUncoupled = ({ residual }: StatedCondition): boolean =>
  new Set(unknownsIn([residual]).map(({ name }) => name)).size === 1;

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
