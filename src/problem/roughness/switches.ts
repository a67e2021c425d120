/** The operations at which a graph jumps or has a kink. */
import { add, sub, unary } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { topologicalOrder } from "../../graph/walk.ts";

export interface Switch {
  readonly node: Node;
  /** Passes through 0 where the node switches. */
  readonly level: Node;
  /** Is constant between the switches. */
  readonly indicator: Node;
  /** The node's formula where the level is negative, and where it is positive. */
  readonly branches: readonly [Node, Node];
  /** Otherwise it has only a kink. */
  readonly jumps: boolean;
}

function switchAt(node: Node): Switch | undefined {
  const [a, b] = node.args;
  const atZero = (level: Node, below: Node | number, above: Node | number, jumps: boolean): Switch => ({
    node,
    level,
    indicator: unary("sign", level),
    branches: [add(below), add(above)],
    jumps,
  });
  switch (node.op) {
    case "step":
      return atZero(a, 0, 1, true);
    case "sign":
      return atZero(a, -1, 1, true);
    case "floor": {
      const nearest = unary("floor", add(a, 0.5));
      return { ...atZero(sub(a, nearest), sub(nearest, 1), nearest, true), indicator: node };
    }
    case "abs":
      return atZero(a, sub(0, a), a, false);
    case "sqrt":
      return isSquare(a) ? atZero(a.args[0], sub(0, a.args[0]), a.args[0], false) : undefined;
    case "min":
      return atZero(sub(a, b), a, b, false);
    case "max":
      return atZero(sub(a, b), b, a, false);
    default:
      return undefined;
  }
}

export const isSquare = ({ op, args }: Node): boolean => op === "mul" && args[0] === args[1];

export const switchesIn = (roots: readonly Node[]): Switch[] =>
  topologicalOrder(roots).flatMap((node) => switchAt(node) ?? []);

/** A kink can become a jump only where something divides by zero, as in x/abs(x) or abs(x)/x. */
export function switchesThatMayJump(root: Node): Switch[] {
  const divisorOf = ({ op, args }: Node): Node[] =>
    op === "div" ? [args[1]] : op === "pow" || op === "log" ? [args[0]] : [];
  const dividing = new Set(topologicalOrder(topologicalOrder([root]).flatMap(divisorOf)));
  return switchesIn([root]).filter(({ level, jumps }) => jumps || leavesOf(level).some((leaf) => dividing.has(leaf)));
}

/** Its variables, fields and integrals. */
export const leavesOf = (root: Node): Node[] => topologicalOrder([root]).filter((node) => "name" in node);
