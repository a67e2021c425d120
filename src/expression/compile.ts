/** Syntax to graphs. Indices are plain numbers here, so sums and indexed definitions are written out. */
import { constant, mul, ZERO } from "../graph/build.ts";
import { type Complex, IMAGINARY, splitComplex } from "../graph/complex.ts";
import type { Node } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";
import { LIMITS } from "../support/limits.ts";
import { Budget } from "./budget.ts";
import { CONDITION_RULES } from "./conditions.ts";
import { compileDiff, compileLaplace, plainDerivative } from "./derivatives.ts";
import { compileFunction, power } from "./functions.ts";
import { Integrals } from "./integrals.ts";
import { addLinks, multiplyLinks } from "./links.ts";
import { Lookup } from "./lookup.ts";
import { isBuiltIn } from "./names.ts";
import { type Bindings, type Differentiate, describe, type Names, type Scope } from "./scope.ts";
import { Sums } from "./sums.ts";
import { faultAt, type Name, type Place, partsOf, type Syntax, type SyntaxOf } from "./syntax.ts";

/** One level of brackets can hold a sum of products of powers of a call. */
const DEEPEST = 4 * LIMITS.expressionDepth;

export class Compiler implements Scope {
  readonly budget = new Budget();
  readonly integrals = new Integrals();
  readonly differentiate: Differentiate;
  readonly names: Names;
  private readonly dimension: number | undefined;
  private readonly sums = new Sums(this);
  private readonly lookup = new Lookup(this);
  private depth = 0;
  /** Until this is set, no graph needs to be searched for the imaginary unit. */
  private isComplex: boolean;

  /** The dimension is left out only to work out the dimension itself. */
  constructor(names: Names, dimension?: number, differentiate: Differentiate = plainDerivative) {
    this.names = names;
    this.isComplex = names.complex.length > 0;
    this.dimension = dimension;
    this.differentiate = differentiate;
  }

  dimensionAt(place: Place): number {
    if (this.dimension === undefined) throw faultAt(place, "the dimension cannot depend on itself");
    return this.dimension;
  }

  descend(place: Place, work: () => Node): Node {
    this.budget.spend(1, place);
    if (++this.depth > DEEPEST) {
      throw faultAt(place, `with its definitions, this is nested deeper than the limit of ${LIMITS.expressionDepth}`);
    }
    const node = work();
    this.depth--;
    return node;
  }

  compile(syntax: Syntax, bindings: Bindings): Node {
    const node = this.descend(syntax.place, () => this.build(syntax, bindings));
    if (node.op === "constant" && !Number.isFinite(node.value)) {
      const fault = Number.isNaN(node.value) ? "is not a real number" : "is infinite";
      throw faultAt(
        syntax.place,
        `this ${fault}${describe(bindings)}`,
        /sqrt\(-1\)/.test(syntax.place.text) ? "The imaginary unit is 1j." : undefined,
      );
    }
    return node;
  }

  split(node: Node, place: Place): Complex {
    if (!this.isComplex) return { re: node, im: ZERO };
    this.budget.spend(topologicalOrder([node]).length, place);
    return splitComplex(node);
  }

  real(node: Node, place: Place): Node {
    const { re, im } = this.split(node, place);
    if (im === ZERO) return re;
    const hint = "Take re(e), im(e) or abs(e). Only a field with complex: true has complex values.";
    throw faultAt(place, "this must be real, but it is complex", hint);
  }

  wholeNumber(syntax: Syntax, bindings: Bindings, what: string): number {
    const node = this.real(this.compile(syntax, bindings), syntax.place);
    if (node.op === "constant" && Number.isInteger(node.value)) return node.value;
    const found = node.op === "constant" ? `, not ${node.value}${describe(bindings)}` : "";
    throw faultAt(syntax.place, `${what} must be a constant whole number${found}`);
  }

  private build(syntax: Syntax, bindings: Bindings): Node {
    const compile = (part: Syntax): Node => this.compile(part, bindings);
    switch (syntax.kind) {
      case "number":
        return constant(syntax.value);
      case "imaginary":
        this.isComplex = true;
        return mul(syntax.value, IMAGINARY);
      case "name":
        return this.lookup.valueOf(syntax, bindings);
      case "call":
        return this.call(syntax, bindings);
      case "terms":
        return addLinks(syntax.links, compile);
      case "factors":
        return multiplyLinks(syntax.links, compile);
      case "power":
        return power(compile(syntax.base), compile(syntax.exponent));
      case "reduction":
        this.checkIndex(syntax.index);
        if (syntax.index.name === "j") refuseMultiplesOfJ(syntax.body);
        return this.sums.compile(syntax, bindings);
    }
  }

  private checkIndex({ name, place }: Name): void {
    if (!isBuiltIn(name) && !this.names.fields.includes(name)) return;
    throw faultAt(place, `"${name}" is taken and cannot be an index`, "The index comes first, as in sum(j, x[j]).");
  }

  private call(syntax: SyntaxOf<"call">, bindings: Bindings): Node {
    const { name, args } = syntax;
    if (name === "diff") return compileDiff(this, args, bindings);
    if (name === "laplace") return compileLaplace(this, args[0], bindings);
    if (Object.hasOwn(CONDITION_RULES, name)) return CONDITION_RULES[name](this, args, bindings);
    return compileFunction(this, syntax, bindings);
  }
}

/** Where j is an index, 2j is more likely a product than an imaginary number. */
function refuseMultiplesOfJ(syntax: Syntax): void {
  partsOf(syntax).forEach(refuseMultiplesOfJ);
  if (syntax.kind !== "imaginary" || syntax.value === 1) return;
  const hint = `Write ${syntax.value}*j for a product with the index, or ${syntax.value}*1j.`;
  throw faultAt(syntax.place, "this is ambiguous where j is an index", hint);
}
