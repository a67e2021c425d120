/** A table says nothing beyond its range, so a use there is an error. */
import { printNumber } from "../expression/print.ts";
import { abs, choose, gate, max, ONE, step, sub, ZERO } from "../graph/build.ts";
import { boundsOf, pointBox } from "../graph/interval.ts";
import type { Node } from "../graph/node.ts";
import { findPositive } from "../graph/search.ts";
import { topologicalOrder } from "../graph/walk.ts";
import type { TableRange } from "../tables/functions.ts";
import { userTime } from "./clock.ts";
import type { Problem } from "./problem.ts";
import { boxOf, EVERYWHERE, type Stated, statedGraphs, variablesOf } from "./stated.ts";

export interface TableUse {
  /** In t, x, the fields and the integrals. It is within the range wherever a condition shuts the use off. */
  readonly argument: Node;
  readonly range: TableRange;
}

/**
 * Refuses a use beyond a table's range, and returns the uses that depend on the solution, which only the run can check.
 * `others` are graphs besides the problem's own that are evaluated all over it.
 */
export function checkTableUses(
  problem: Problem,
  ranges: ReadonlyMap<string, TableRange>,
  others: readonly Node[],
): TableUse[] {
  if (ranges.size === 0) return [];
  const { dimension, domain, time } = problem;
  const variables = variablesOf(dimension);
  const [throughout, ...elsewhere] = statedGraphs(
    problem,
    boxOf([time.start, time.end], dimension, domain.bounds),
    others,
  );
  for (const { roots, box } of [throughout, ...elsewhere]) {
    for (const use of usesIn(roots, ranges)) checkUse(use, box, problem);
  }
  const isUnknown = (node: Node): boolean => "name" in node && !variables.includes(node);
  return usesIn(throughout.roots, ranges).filter(({ argument }) => topologicalOrder([argument]).some(isUnknown));
}

function checkUse({ argument, range }: TableUse, box: Stated["box"], { dimension, time }: Problem): void {
  const variables = variablesOf(dimension);
  const excess = max(sub(range.lower, argument), sub(argument, range.upper));
  let point = findPositive(excess, variables, box);
  // On all of space, a point near the origin tells more than a far one.
  for (let reach = EVERYWHERE[1] / 4; point && box.includes(EVERYWHERE) && reach > 1 / EVERYWHERE[1]; reach /= 4) {
    const nearer = findPositive(
      excess,
      variables,
      box.map((side) => (side === EVERYWHERE ? [-reach, reach] : side)),
    );
    if (!nearer) break;
    point = nearer;
  }
  if (!point) return;
  const [[value]] = boundsOf([argument], variables)(pointBox(point));
  const used = new Set(topologicalOrder([argument]));
  const where = variables.flatMap((variable, k) => {
    const name = k === 0 ? "t" : dimension === 1 ? "x" : `x${k}`;
    return used.has(variable) ? `${name} = ${printNumber(k === 0 ? userTime(time, point[0]) : point[k])}` : [];
  });
  throw range.fault(value, where.length > 0 && where.length <= 4 ? `, where ${where.join(", ")}` : "");
}

function usesIn(roots: readonly Node[], ranges: ReadonlyMap<string, TableRange>): TableUse[] {
  const order = topologicalOrder(roots);
  const above = new Set<Node>();
  for (const node of order) if (node.op === "locate" || node.args.some((arg) => above.has(arg))) above.add(node);
  // 1 where a node's value reaches a root, and 0 where gates shut it off.
  const reach = new Map(roots.map((root) => [root, ONE]));
  const uses: TableUse[] = [];
  for (const node of [...above].reverse()) {
    const counts = reach.get(node) as Node;
    for (const [k, arg] of node.args.entries()) {
      const share = node.op === "gate" && k === 1 ? gate(counts, step(abs(node.args[0]))) : counts;
      if (above.has(arg)) reach.set(arg, either(reach.get(arg) ?? ZERO, share));
    }
    const range = node.op === "locate" ? ranges.get(node.table.key) : undefined;
    if (range) uses.push({ argument: choose(counts, node.args[0], (range.lower + range.upper) / 2), range });
  }
  return uses;
}

function either(a: Node, b: Node): Node {
  if (a === b || a === ONE || b === ZERO) return a;
  return b === ONE || a === ZERO ? b : max(a, b);
}
