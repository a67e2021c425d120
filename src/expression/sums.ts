/**
 * Sums and products over 1..d. A sum is pulled apart by linearity, and each piece is built once for all values of the
 * indices that it does not use. So sum(j, x[j] - x[i]) costs O(d) for all i together, not O(d²).
 */
import { add, mul, ONE, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { addLinks, multiplyLinks } from "./links.ts";
import { type Bindings, bind, Memo, type Scope } from "./scope.ts";
import { freeNames, type Link, type Name, type Syntax, type SyntaxOf } from "./syntax.ts";

const uses = (syntax: Syntax, index: string): boolean => freeNames(syntax).has(index);
const alone = (operand: Syntax): Link[] => [{ inverse: false, operand }];

export class Sums {
  private readonly scope: Scope;
  private readonly expanded = new Memo<Syntax>();
  /** How many sums and products are being written out, one within the other. */
  private running = 0;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  product(index: string, body: Syntax, bindings: Bindings): Node {
    return this.expand("prod", index, body, alone(body), bindings);
  }

  sum(index: string, body: Syntax, bindings: Bindings): Node {
    const { scope } = this;
    if (!uses(body, index)) return mul(scope.dimensionAt(body.place), scope.compile(body, bindings));
    return scope.descend(body.place, () => {
      if (body.kind === "terms") return addLinks(body.links, (term) => this.sum(index, term, bindings));
      if (body.kind === "factors") return this.sumFactors(index, body, bindings);
      const inlined = body.kind === "name" ? this.sumDefinition(index, body, bindings) : undefined;
      return inlined ?? this.expand("sum", index, body, alone(body), bindings);
    });
  }

  private sumFactors(index: string, body: SyntaxOf<"terms" | "factors">, bindings: Bindings): Node {
    const varying = body.links.filter(({ operand }) => uses(operand, index));
    const fixed = body.links.filter(({ operand }) => !uses(operand, index));
    const total =
      varying.length === 1 && !varying[0].inverse
        ? this.sum(index, varying[0].operand, bindings)
        : this.expand("sum", index, body, varying, bindings);
    const factor = multiplyLinks(fixed, (operand) => this.scope.compile(operand, bindings));
    return mul(factor, total);
  }

  /** sum(j, f[i, j]) is the sum of f's body over its second index, which may come apart in turn. */
  private sumDefinition(index: string, use: Name, bindings: Bindings): Node | undefined {
    const definition = bindings.has(use.name) || use.name === index ? undefined : this.scope.definitions.get(use.name);
    if (!definition || Array.isArray(definition.body) || definition.rank !== use.indices.length) return undefined;
    const [running, ...others] = use.indices.filter((syntax) => uses(syntax, index));
    if (others.length > 0 || running.kind !== "name" || running.indices.length > 0) return undefined;
    const given = new Map<string, number>();
    use.indices.forEach((syntax, k) => {
      if (syntax !== running) given.set(definition.parameters[k], this.scope.wholeNumber(syntax, bindings, "an index"));
    });
    return this.sum(definition.parameters[use.indices.indexOf(running)], definition.body, given);
  }

  /** Writes out the sum or product, over the index, of the product of `factors`, which are parts of `owner`. */
  private expand(kind: "sum" | "prod", index: string, owner: Syntax, factors: Link[], bindings: Bindings): Node {
    const relevant = [...bindings].filter(([name]) => name !== index && factors.some((f) => uses(f.operand, name)));
    return this.expanded.get(owner, `${kind} ${index} ${relevant}`, () => {
      const dimension = this.scope.dimensionAt(owner.place);
      this.scope.budget.foresee(dimension ** (1 + Math.min(relevant.length, this.running)), owner.place);
      this.running++;
      let total = kind === "sum" ? ZERO : ONE;
      for (let value = 1; value <= dimension; value++) {
        const inner = bind(bindings, index, value);
        const term = multiplyLinks(factors, (operand) => this.scope.compile(operand, inner));
        total = kind === "sum" ? add(total, term) : mul(total, term);
      }
      this.running--;
      return total;
    });
  }
}
