import { add, div, mul, ONE, sub, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { faultAt, type Link, type Syntax } from "./syntax.ts";

type Build = (operand: Syntax) => Node;

export function addLinks(links: readonly Link[], build: Build): Node {
  return links.reduce((total, { inverse, operand }) => (inverse ? sub : add)(total, build(operand)), ZERO);
}

export function multiplyLinks(links: readonly Link[], build: Build): Node {
  return links.reduce((product, { inverse, operand }) => {
    const factor = build(operand);
    if (inverse && factor === ZERO) throw faultAt(operand.place, "this divides by zero");
    return inverse ? div(product, factor) : mul(product, factor);
  }, ONE);
}
