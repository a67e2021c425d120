import { constant, TIME, ZERO } from "../../graph/build.ts";
import { nodesOfKind, substitute } from "../../graph/walk.ts";
import type { Problem } from "../../problem/problem.ts";

/** A share of the run at which a source is unlikely to pass through zero. */
const TYPICAL = 0.382;

const sourced = new WeakMap<Problem, Problem | undefined>();

/**
 * The problem with its source, the right-hand side at u = 0, as the initial condition; undefined if it has none.
 * It is always the same object, and so is surveyed once.
 */
export function startingFromSource(problem: Problem): Problem | undefined {
  if (!sourced.has(problem)) sourced.set(problem, withSourceAsStart(problem));
  return sourced.get(problem);
}

function withSourceAsStart(problem: Problem): Problem | undefined {
  const { fields, time } = problem;
  const t = constant(time.start + TYPICAL * (time.end - time.start));
  const sources = substitute(
    fields.map(({ rhs }) => rhs),
    (leaf) => (leaf.op === "field" ? ZERO : leaf === TIME ? t : undefined),
  );
  const finite = nodesOfKind(sources, "constant").every(({ value }) => Number.isFinite(value));
  if (!finite || !sources.some(({ perSample }) => perSample)) return undefined;
  return { ...problem, fields: fields.map(({ name, rhs }, k) => ({ name, rhs, initial: sources[k] })) };
}
