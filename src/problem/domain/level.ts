/** The same shape by a smoother function: one that can serve as a distance and give a normal. */
import { max, min, neg, ONE, square, sub } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { withArgs } from "../../graph/walk.ts";

export const levelOf = (inside: Node): Node => withoutRoots(ofCondition(inside) ?? inside);

/** 1 − √q has the sign of 1 − q, but a cone where q is 0. */
function withoutRoots(level: Node): Node {
  const { op, args } = level;
  if (op === "min" || op === "max" || op === "neg") return withArgs(level, args.map(withoutRoots));
  const isRoot = (side: Node): boolean => side.op === "sqrt" || (side.op === "constant" && side.value >= 0);
  if (op !== "sub" || !args.every(isRoot)) return level;
  const [a, b] = args.map((side) => (side.op === "sqrt" ? side.args[0] : square(side)));
  return sub(a, b);
}

/** For a condition such as a < b: a function that is positive where it holds. */
function ofCondition({ op, args: [a, b] }: Node): Node | undefined {
  if (op === "step") return a;
  const join = (combine: typeof min, ...parts: Node[]): Node | undefined => {
    const [first, second] = parts.map(ofCondition);
    return first && second && combine(first, second);
  };
  if (op === "gate" || op === "mul") return join(min, a, b);
  if (op === "sub" && a === ONE) {
    const opposite = ofCondition(b);
    return opposite && neg(opposite);
  }
  // "or" is a sum of conditions, the second of which excludes the first.
  const [first, rest] = op === "add" && a.op === "gate" && a.args[0] === sub(1, b) ? [b, a] : [a, b];
  return op === "add" && rest.op === "gate" && rest.args[0] === sub(1, first)
    ? join(max, first, rest.args[1])
    : undefined;
}
