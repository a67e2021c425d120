/** integral(e). In a graph it is one number given at run time, like the time: a leaf that stands for its integrand. */
import { scalar, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";

/** Over the domain, at one time. */
export interface Integral {
  readonly name: string;
  readonly integrand: Node;
}

const PREFIX = "integral#";

export const isIntegral = (node: Node): boolean => node.op === "scalar" && node.name.startsWith(PREFIX);

export class Integrals {
  /** By integrand, in the order of their first use. So an inner integral comes before one that holds it. */
  private readonly names = new Map<Node, string>();

  leafOf(integrand: Node): Node {
    if (integrand === ZERO) return ZERO;
    const name = this.names.get(integrand) ?? `${PREFIX}${this.names.size + 1}`;
    this.names.set(integrand, name);
    return scalar(name);
  }

  /** Those that the roots need, inner first. */
  usedBy(roots: readonly Node[]): Integral[] {
    if (this.names.size === 0) return [];
    const needed = new Set(topologicalOrder(roots));
    const used: Integral[] = [];
    for (const [integrand, name] of [...this.names].reverse()) {
      if (!needed.has(scalar(name))) continue;
      used.push({ name, integrand });
      for (const node of topologicalOrder([integrand])) needed.add(node);
    }
    return used.reverse();
  }
}
