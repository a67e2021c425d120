/** What defaults are chosen from. */
import { nodesOfKind } from "../../graph/walk.ts";
import type { Problem } from "../../problem/problem.ts";

/** The highest derivative in any right-hand side. */
export function orderOf({ fields }: Problem): number {
  const unknowns = nodesOfKind(
    fields.map(({ rhs }) => rhs),
    "field",
  );
  return unknowns.reduce((order, { along }) => Math.max(order, along.length), 0);
}
