/**
 * An expression with its constants set free. Every weighted sum in it gets free weights and a free offset, as a layer
 * of a network has, and every kink a free width. So exp(−x²) becomes a·exp(−b·(x + c)²).
 */
import { abs, add, exp, max, min, mul, type Operand, sqrt } from "../../../graph/build.ts";
import type { Node } from "../../../graph/node.ts";
import { topologicalOrder, withArgs } from "../../../graph/walk.ts";
import { gapOf, SMOOTHINGS } from "./kinks.ts";
import { asWeightedSum, operandsOf, Patterns, type Term } from "./terms.ts";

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
  /** The other coordinates into which the drift carries a function of the operand. */
  upstreamOf(operand: Node): readonly Node[];
  /** The layers, counted from the outside, whose constants are set free. */
  readonly depth: number;
  parameter(place: FreeConstant): Node;
}

/** A factor on an operand of these only scales or shifts the result, which the next layer does already. */
const HOMOGENEOUS = new Set(["mul", "div", "pow", "sqrt", "log", "abs", "sign", "step", "gate"]);
/** The operand at whose zero each of these is singular. */
const SINGULAR: Partial<Record<Node["op"], number>> = { log: 0, sqrt: 0, pow: 0, div: 1 };
/** Pieces whose joints cannot be smoothed. */
const PIECEWISE = new Set(["floor", "locate"]);
/** The squared width of a kink, until samples tell a better one. */
const SHARP = 1e-12;
const NEARLY_ZERO = 1e-30;

export const canBeFreed = (node: Node): boolean => !topologicalOrder([node]).some(({ op }) => PIECEWISE.has(op));

const heaviest = (terms: readonly Term[]): Term | undefined =>
  terms.toSorted((a, b) => Math.abs(b.weight) - Math.abs(a.weight))[0];

/** An offset would only repeat a weight, cut a product in two, or flatten the tails of exponentials. */
function needsNoOffset({ op, args }: Node, operand: Node, offset: number, terms: readonly Term[]): boolean {
  if (op === "exp" || (op === "gate" && operand === args[0])) return true;
  if (!HOMOGENEOUS.has(op)) return false;
  if (terms.length === 0) return op !== "pow";
  const isFactor = op === "mul" && terms.length === 1 && terms[0].node.op === "mul";
  return offset === 0 && (isFactor || terms.every(({ node }) => node.op === "exp"));
}

/** The sum of the terms. At the parameters' starts it is `factor` times the original. */
export function setFree(
  outermost: readonly Term[],
  factor: number,
  { labelOf, upstreamOf, depth, parameter }: Freeing,
): Node {
  const exact = new Patterns(labelOf, (value) => value.toPrecision(12));
  const rough = new Patterns(
    () => "x",
    () => "",
  );
  const done = new Map<Node, Node>();
  const placeIn = (role: string, owner: Node, start: number, term?: Term): FreeConstant => ({
    key: `${role} ${exact.of(owner)} ${term ? exact.ofTerm(term) : ""}`,
    kind: `${role} ${rough.of(owner)} ${term ? rough.of(term.node) : ""}`,
    start,
  });

  /** Signs that are kept stop a logarithm, a root or a quotient from becoming singular between the samples. */
  function keepingSign(place: FreeConstant, term?: Term): Node {
    if (term?.node.op === "exp") return mul(place.start, exp(parameter({ ...place, start: 0 })));
    const value = parameter({ ...place, start: place.start || NEARLY_ZERO });
    return place.start < 0 ? min(value, 0) : max(value, 0);
  }

  /** Where the scale is free already, one weight stays fixed: parameters that change nothing drift without bound. */
  function freeOperand(operand: Node, parent: Node, isScaleFree: boolean, layer: number): Node {
    const { offset, terms } = asWeightedSum(operand);
    const isSingular = SINGULAR[parent.op] === parent.args.indexOf(operand);
    function free(start: number, term?: Term): Operand {
      const place = placeIn(parent.op, operand, start, term);
      return layer >= depth ? start : isSingular ? keepingSign(place, term) : parameter(place);
    }
    const pivot = isScaleFree ? heaviest(terms) : undefined;
    // A kink turns with the flow, as that of an average price does toward the price itself.
    const turns = parent.op in SMOOTHINGS ? upstreamOf(operand).map((node) => ({ weight: 0, node })) : [];
    const weighted = [...terms, ...turns].map((term) => {
      const isFixed = pivot && exact.ofTerm(pivot) === exact.ofTerm(term);
      return mul(isFixed ? term.weight : free(term.weight, term), freeTerm(term.node, layer + 1));
    });
    return add(needsNoOffset(parent, operand, offset, terms) ? offset : free(offset), ...weighted);
  }

  function freeTerm(node: Node, layer: number): Node {
    const known = node.args.length === 0 ? node : done.get(node);
    if (known) return known;
    const operands = operandsOf(node);
    // The operands of a minimum or a maximum have one scale between them.
    const leader = node.op === "min" || node.op === "max" ? operands.find(({ perSample }) => perSample) : undefined;
    const freed = operands.map((operand) => {
      const isScaleFree = leader ? exact.of(operand) === exact.of(leader) : HOMOGENEOUS.has(node.op);
      return freeOperand(operand, node, isScaleFree, layer);
    });
    const smooth = SMOOTHINGS[node.op];
    // The square of the width is what grows in proportion to the time.
    const width = (): Node => sqrt(abs(parameter({ ...placeIn("width", node, SHARP), gap: gapOf(operands) })));
    const result = smooth ? smooth(freed, width()) : withArgs(node, freed);
    done.set(node, result);
    return result;
  }

  const weightOf = (term: Term): Operand =>
    depth > 0
      ? parameter(placeIn("weight", term.node, factor * term.weight, term))
      : mul(term.weight, parameter({ key: "factor", kind: "factor", start: factor }));
  return add(...outermost.map((term) => mul(weightOf(term), freeTerm(term.node, 1))));
}
