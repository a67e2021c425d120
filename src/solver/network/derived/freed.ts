/**
 * An expression with its constants set free. Every weighted sum in it gets free weights and a free offset, as a layer
 * of a network has, and every kink a free width. So exp(−x²) becomes a·exp(−b·(x + c)²).
 */
import { abs, add, constant, mul, sqrt } from "../../../graph/build.ts";
import type { Node } from "../../../graph/node.ts";
import { topologicalOrder, withArgs } from "../../../graph/walk.ts";
import { gapOf, SMOOTHINGS } from "./kinks.ts";
import { asWeightedSum, operandsOf, Patterns, type WeightedSum } from "./terms.ts";

export interface FreeConstant {
  /** Places with the same key share a parameter. */
  readonly key: string;
  /** The same for places that differ only in their coordinates and numbers. */
  readonly kind: string;
  readonly start: number;
  /** Present if the parameter is the squared width of a kink, which lies where this is zero. */
  readonly gap?: Node;
}

export interface Freeing {
  /** Coordinates with the same label share their parameters. */
  labelOf(coordinate: Node): string;
  /** The layers, counted from the outside, whose constants are set free. */
  readonly depth: number;
  parameter(place: FreeConstant): Node;
}

/** A factor on the operand of these only scales or shifts the result, which the next layer does already. */
const HOMOGENEOUS = new Set(["mul", "div", "pow", "sqrt", "log", "abs", "sign", "step", "gate"]);
/** Pieces whose joints cannot be smoothed. */
const PIECEWISE = new Set(["floor", "locate"]);

/** The squared width of a kink, until samples tell a better one. */
const SHARP = 1e-12;

export const canBeFreed = (node: Node): boolean => !topologicalOrder([node]).some(({ op }) => PIECEWISE.has(op));

/** The sum of the terms. At the parameters' starts it is `factor` times the original. */
export function setFree(terms: WeightedSum["terms"], factor: number, { labelOf, depth, parameter }: Freeing): Node {
  const exact = new Patterns(labelOf, (value) => value.toPrecision(12));
  const rough = new Patterns(
    () => "x",
    () => "",
  );
  const done = new Map<Node, Node>();

  function weighted(parts: WeightedSum["terms"], owner: Node | undefined, layer: number, isFixed: boolean): Node {
    const scale = owner ? 1 : factor;
    return add(
      ...parts.map((term) => {
        const key = `${owner && exact.of(owner)} weighs ${exact.ofTerm(term)}`;
        const kind = `${owner && rough.of(owner)} weighs ${rough.of(term.node)}`;
        const weight = isFixed ? term.weight : parameter({ key, kind, start: scale * term.weight });
        return mul(weight, freeTerm(term.node, layer + 1));
      }),
    );
  }

  function freeOperand(operand: Node, { op, args }: Node, layer: number): Node {
    const { offset, terms: parts } = asWeightedSum(operand);
    const isDeep = layer >= depth;
    const isScaleOnly = HOMOGENEOUS.has(op) && parts.length <= 1;
    const isFactor = op === "mul" && offset === 0 && parts[0]?.node.op === "mul";
    const isNumber = parts.length === 0 && isScaleOnly && !(op === "pow" && operand === args[1]);
    const isCondition = op === "gate" && operand === args[0];
    const place = { key: `${op} of ${exact.of(operand)}`, kind: `${op} of ${rough.of(operand)}`, start: offset };
    const keepsOffset = isDeep || op === "exp" || isNumber || isCondition || (isScaleOnly && isFactor);
    return add(
      keepsOffset ? constant(offset) : parameter(place),
      weighted(parts, operand, layer, isDeep || isScaleOnly),
    );
  }

  function freeTerm(node: Node, layer: number): Node {
    if (node.args.length === 0) return node;
    const known = done.get(node);
    if (known) return known;
    const operands = operandsOf(node);
    const freed = operands.map((operand) => freeOperand(operand, node, layer));
    const smooth = SMOOTHINGS[node.op];
    // The square of the width is what grows in proportion to the time.
    const place = { key: `width of ${exact.of(node)}`, kind: `width of ${rough.of(node)}`, start: SHARP };
    const result = smooth
      ? smooth(freed, sqrt(abs(parameter({ ...place, gap: gapOf(operands) }))))
      : withArgs(node, freed);
    done.set(node, result);
    return result;
  }

  if (depth > 0) return weighted(terms, undefined, 0, false);
  const whole = add(...terms.map(({ weight, node }) => mul(weight, freeTerm(node, 0))));
  return mul(parameter({ key: "factor", kind: "factor", start: factor }), whole);
}
