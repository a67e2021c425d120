import type { Node } from "../../graph/node.ts";
import { fold } from "../../graph/walk.ts";
import type { Field } from "../../problem/problem.ts";

type Sign = "positive" | "nonnegative" | "any";

function signOf(node: Node, args: Sign[]): Sign {
  const isPositive = args.map((sign) => sign === "positive");
  if (node.op === "constant") return node.value > 0 ? "positive" : "any";
  if (["exp", "cosh", "sech"].includes(node.op) || (node.op === "pow" && isPositive[0])) return "positive";
  if (!["add", "mul", "div", "sqrt", "abs"].includes(node.op)) return "any";
  if (args.includes("any"))
    return node.op === "abs" || (node.op === "mul" && node.args[0] === node.args[1]) ? "nonnegative" : "any";
  return (node.op === "add" ? isPositive.some(Boolean) : isPositive.every(Boolean)) ? "positive" : "nonnegative";
}

/** Whether the initial condition has a logarithm everywhere, as far as its formula shows. */
export const isPositive = ({ initial, initialMixture }: Field): boolean =>
  initialMixture ? initialMixture.every(({ mass }) => mass > 0) : fold([initial], signOf)[0] === "positive";
