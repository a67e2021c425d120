/** An expression as layers: weighted sums of terms, each a coordinate or a nonlinear function of such sums. */
import type { Node } from "../../../graph/node.ts";
import { topologicalOrder } from "../../../graph/walk.ts";

export interface Term {
  readonly weight: number;
  readonly node: Node;
}

interface WeightedSum {
  readonly offset: number;
  readonly terms: readonly Term[];
}

/** The factors by which a node takes its operands, if it is linear in them. */
function linearFactors({ op, args: [first] }: Node): number[] | undefined {
  if (op === "add") return [1, 1];
  if (op === "sub") return [1, -1];
  if (op === "neg") return [-1];
  return op === "mul" && first.op === "constant" ? [0, first.value] : undefined;
}

export function asWeightedSum(root: Node): WeightedSum {
  const weights = new Map([[root, 1]]);
  const terms: Term[] = [];
  let offset = 0;
  for (const node of topologicalOrder([root]).reverse()) {
    const weight = weights.get(node);
    if (!weight) continue;
    const factors = linearFactors(node);
    if (node.op === "constant") offset += weight * node.value;
    else if (!factors) terms.unshift({ weight, node });
    factors?.forEach((factor, k) => {
      weights.set(node.args[k], (weights.get(node.args[k]) ?? 0) + factor * weight);
    });
  }
  return { offset, terms };
}

/** A chain of minima, or of maxima, counts as one function of all its operands. */
export function operandsOf(node: Node): readonly Node[] {
  if (node.op !== "min" && node.op !== "max") return node.args;
  const chain = new Set<Node>([node]);
  for (const link of chain) if (link.op === node.op) for (const arg of link.args) chain.add(arg);
  return [...chain].filter(({ op }) => op !== node.op);
}

const UNORDERED = new Set(["mul", "min", "max"]);

/** Numbers the parts of an expression, so that those which differ only in what the labels hide get the same number. */
export class Patterns {
  private readonly numbers = new Map<string, number>();
  private readonly known = new Map<Node, number>();
  private readonly labelOfLeaf: (leaf: Node) => string;
  private readonly labelOfNumber: (value: number) => string;

  constructor(labelOfLeaf: (leaf: Node) => string, labelOfNumber: (value: number) => string) {
    this.labelOfLeaf = labelOfLeaf;
    this.labelOfNumber = labelOfNumber;
  }

  of(node: Node): number {
    let number = this.known.get(node);
    if (number === undefined) {
      const text = this.describe(node);
      number = this.numbers.get(text) ?? this.numbers.size;
      this.numbers.set(text, number);
      this.known.set(node, number);
    }
    return number;
  }

  ofTerm({ weight, node }: Term): string {
    return `${this.labelOfNumber(weight)}*${this.of(node)}`;
  }

  private describe(node: Node): string {
    if (node.op === "constant" || linearFactors(node)) {
      const { offset, terms } = asWeightedSum(node);
      return `${this.labelOfNumber(offset)}+${terms.map((term) => this.ofTerm(term)).sort()}`;
    }
    if (node.args.length === 0) return this.labelOfLeaf(node);
    const operands = [...new Set(operandsOf(node))].map((operand) => this.of(operand));
    return `${node.op}(${UNORDERED.has(node.op) ? operands.sort() : operands})`;
  }
}
