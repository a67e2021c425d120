/** Comparisons, their connectives and `if`. A condition is a graph whose value is 1 or 0. */
import { abs, add, choose, gate, ONE, step, sub, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import type { Bindings, Scope } from "./scope.ts";
import { faultAt, type Syntax } from "./syntax.ts";

type Rule = (scope: Scope, args: readonly Syntax[], bindings: Bindings) => Node;

/** So that a condition is known for one when it comes back through a definition. */
const conditions = new WeakSet<Node>([ZERO, ONE]);

function marked(condition: Node): Node {
  conditions.add(condition);
  return condition;
}

function conditionOf(scope: Scope, syntax: Syntax, bindings: Bindings): Node {
  const node = scope.compile(syntax, bindings);
  if (conditions.has(node)) return node;
  throw faultAt(syntax.place, "this is not a condition", "Compare two values with <, <=, >, >=, == or !=.");
}

const comparison =
  (holds: (excess: Node) => Node): Rule =>
  (scope, args, bindings) => {
    const [a, b] = args.map((arg) => scope.real(scope.compile(arg, bindings), arg.place));
    return marked(holds(sub(a, b)));
  };

/** What follows a part that has settled the outcome does not count, and is not even built if that is known now. */
const connective =
  (settled: Node, join: (a: Node, b: Node) => Node): Rule =>
  (scope, args, bindings) => {
    const next = (sofar: Node, arg: Syntax): Node =>
      sofar === settled ? sofar : join(sofar, conditionOf(scope, arg, bindings));
    return marked(args.reduce(next, sub(1, settled)));
  };

export const CONDITION_RULES: Readonly<Record<string, Rule>> = {
  ">": comparison(step),
  "<": comparison((excess) => step(sub(0, excess))),
  "<=": comparison((excess) => sub(1, step(excess))),
  ">=": comparison((excess) => sub(1, step(sub(0, excess)))),
  "!=": comparison((excess) => step(abs(excess))),
  "==": comparison((excess) => sub(1, step(abs(excess)))),
  and: connective(ZERO, gate),
  or: connective(ONE, (a, b) => (b === ONE ? ONE : add(a, gate(sub(1, a), b)))),
  not: (scope, [arg], bindings) => marked(sub(1, conditionOf(scope, arg, bindings))),
  if(scope, [test, then, otherwise], bindings) {
    const condition = conditionOf(scope, test, bindings);
    if (condition.op === "constant") return scope.compile(condition === ONE ? then : otherwise, bindings);
    return choose(condition, scope.compile(then, bindings), scope.compile(otherwise, bindings));
  },
};
