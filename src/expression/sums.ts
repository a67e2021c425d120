/**
 * Sums, products and extrema over a range. A sum is pulled apart by linearity, and each piece is built once for all values of the
 * indices that it does not use. So sum(j, x[j] - x[i]) costs O(d) for all i together, not O(d²).
 */
import { add, mul, ONE, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { extremum } from "./functions.ts";
import { addLinks, multiplyLinks } from "./links.ts";
import { type Bindings, bind, Memo, type Scope } from "./scope.ts";
import { faultAt, freeNames, type Link, type Name, type Reduction, type Syntax, type SyntaxOf } from "./syntax.ts";

/** An index and the values that it takes. */
interface Range {
  readonly index: string;
  readonly first: number;
  readonly length: number;
}

const uses = (syntax: Syntax, index: string): boolean => freeNames(syntax).has(index);
const alone = (operand: Syntax): Link[] => [{ inverse: false, operand }];

export class Sums {
  private readonly scope: Scope;
  private readonly expanded = new Memo<Syntax>();
  /** The reductions that are being written out, one within the other. */
  private readonly running: Range[] = [];

  constructor(scope: Scope) {
    this.scope = scope;
  }

  compile({ name, index, range: ends, body, place }: SyntaxOf<"reduction">, bindings: Bindings): Node {
    const { scope } = this;
    const [first, last] = ends?.map((end) => scope.wholeNumber(end, bindings, "the end of a range")) ?? [
      1,
      scope.dimensionAt(place),
    ];
    const range = { index: index.name, first, length: last - first + 1 };
    if (range.length > 0)
      return name === "sum" ? this.sum(range, body, bindings) : this.expand(name, range, body, alone(body), bindings);
    if (name === "sum" || name === "prod") return name === "sum" ? ZERO : ONE;
    throw faultAt(place, `the range ${first}..${last} is empty, so it has no ${name}imum`);
  }

  private sum(range: Range, body: Syntax, bindings: Bindings): Node {
    const { scope } = this;
    if (!uses(body, range.index)) return mul(range.length, scope.compile(body, bindings));
    return scope.descend(body.place, () => {
      if (body.kind === "terms") return addLinks(body.links, (term) => this.sum(range, term, bindings));
      if (body.kind === "factors") return this.sumFactors(range, body, bindings);
      const inlined = body.kind === "name" ? this.sumDefinition(range, body, bindings) : undefined;
      return inlined ?? this.expand("sum", range, body, alone(body), bindings);
    });
  }

  private sumFactors(range: Range, body: SyntaxOf<"terms" | "factors">, bindings: Bindings): Node {
    const { index } = range;
    const varying = body.links.filter(({ operand }) => uses(operand, index));
    const fixed = body.links.filter(({ operand }) => !uses(operand, index));
    const total =
      varying.length === 1 && !varying[0].inverse
        ? this.sum(range, varying[0].operand, bindings)
        : this.expand("sum", range, body, varying, bindings);
    const factor = multiplyLinks(fixed, (operand) => this.scope.compile(operand, bindings));
    return mul(factor, total);
  }

  /** sum(j, f[i, j]) is the sum of f's body over its second index, which may come apart in turn. */
  private sumDefinition(range: Range, use: Name, bindings: Bindings): Node | undefined {
    const { index } = range;
    const definition =
      bindings.has(use.name) || use.name === index ? undefined : this.scope.names.definitions.get(use.name);
    if (!definition || Array.isArray(definition.body) || definition.rank !== use.indices.length) return undefined;
    const [running, ...others] = use.indices.filter((syntax) => uses(syntax, index));
    if (others.length > 0 || running.kind !== "name" || running.indices.length > 0) return undefined;
    const given = new Map<string, number>();
    use.indices.forEach((syntax, k) => {
      if (syntax !== running) given.set(definition.parameters[k], this.scope.wholeNumber(syntax, bindings, "an index"));
    });
    return this.sum({ ...range, index: definition.parameters[use.indices.indexOf(running)] }, definition.body, given);
  }

  /** Writes out the reduction, over the range, of the product of `factors`, which are parts of `owner`. */
  private expand(name: Reduction, range: Range, owner: Syntax, factors: Link[], bindings: Bindings): Node {
    const { scope } = this;
    const { index, first, length } = range;
    const relevant = [...bindings].filter(([other]) => other !== index && factors.some((f) => uses(f.operand, other)));
    return this.expanded.get(owner, `${name} ${index} ${first} ${length} ${relevant}`, () => {
      // Each outer index that the body uses has this written out anew.
      const repeats = this.running.reduce(
        (count, outer) => count * (relevant.some(([other]) => other === outer.index) ? outer.length : 1),
        1,
      );
      scope.budget.foresee(length * repeats, owner.place);
      this.running.push(range);
      const terms = Array.from({ length }, (_, k) => {
        const inner = bind(bindings, index, first + k);
        return multiplyLinks(factors, (operand) => scope.compile(operand, inner));
      });
      this.running.pop();
      if (name === "min" || name === "max")
        return extremum(
          name,
          terms.map((term) => scope.real(term, owner.place)),
        );
      return terms.reduce((total, term) => (name === "sum" ? add(total, term) : mul(total, term)));
    });
  }
}
