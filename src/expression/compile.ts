/** Syntax to graphs. Indices are plain numbers here, so sums and indexed definitions are written out. */
import { constant, coordinate, field, mul, TIME, ZERO } from "../graph/build.ts";
import { type Complex, IMAGINARY, joinComplex, splitComplex } from "../graph/complex.ts";
import type { Node } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";
import { LIMITS } from "../support/limits.ts";
import { Budget } from "./budget.ts";
import { CONDITION_RULES } from "./conditions.ts";
import type { Body, Definition, Definitions } from "./definitions.ts";
import { compileDiff, compileLaplace, plainDerivative } from "./derivatives.ts";
import { compileFunction, power } from "./functions.ts";
import { Integrals } from "./integrals.ts";
import { addLinks, multiplyLinks } from "./links.ts";
import { isBuiltIn, isNumberedCoordinate, partName, unknownName } from "./names.ts";
import { type Bindings, type Differentiate, Memo, type Scope, type Tabulated } from "./scope.ts";
import { Sums } from "./sums.ts";
import { faultAt, type Name, type Place, partsOf, type Syntax, type SyntaxOf } from "./syntax.ts";

/** What the names in an expression stand for. */
export interface Names {
  readonly definitions: Definitions;
  readonly tables: ReadonlyMap<string, Tabulated>;
  readonly fields: readonly string[];
  /** Those of the fields that are complex. */
  readonly complex: readonly string[];
  /** The leaves that stand for the parameters of an ansatz. */
  readonly parameters?: ReadonlyMap<string, Node>;
}

/** One level of brackets can hold a sum of products of powers of a call. */
const DEEPEST = 4 * LIMITS.expressionDepth;

export class Compiler implements Scope {
  readonly definitions: Definitions;
  readonly budget = new Budget();
  readonly integrals = new Integrals();
  readonly differentiate: Differentiate;
  readonly tables: Names["tables"];
  private readonly names: Names;
  private readonly dimension: number | undefined;
  private readonly sums = new Sums(this);
  private readonly defined = new Memo<Definition>();
  private depth = 0;
  /** Until this is set, no graph needs to be searched for the imaginary unit. */
  private isComplex: boolean;

  /** The dimension is left out only to work out the dimension itself. */
  constructor(names: Names, dimension?: number, differentiate: Differentiate = plainDerivative) {
    this.definitions = names.definitions;
    this.tables = names.tables;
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
      throw faultAt(syntax.place, `this ${fault}${describe(bindings)}`);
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
        return this.lookUp(syntax, bindings);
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

  private lookUp(use: Name, bindings: Bindings): Node {
    const { name, place } = use;
    const index = bindings.get(name);
    const definition = index === undefined ? this.definitions.get(name) : undefined;
    if (definition) return this.expand(definition, use, bindings);
    if (name === "x") {
      const implied = use.indices.length === 0 && this.dimensionAt(place) === 1;
      return this.coordinateAt(implied ? 1 : this.indicesOf(use, 1, bindings)[0], place, bindings);
    }
    const node = index === undefined ? this.plainValue(use, bindings) : constant(index);
    this.indicesOf(use, 0, bindings);
    return node;
  }

  private plainValue(use: Name, bindings: Bindings): Node {
    const { name, place } = use;
    if (name === "t") return TIME;
    if (name === "pi") return constant(Math.PI);
    if (name === "d") return constant(this.dimensionAt(place));
    if (isNumberedCoordinate(name)) return this.coordinateAt(Number(name.slice(1)), place, bindings);
    const { fields, complex, parameters } = this.names;
    if (complex.includes(name))
      return joinComplex({ re: field(partName(name, "re")), im: field(partName(name, "im")) });
    const leaf = fields.includes(name) ? field(name) : parameters?.get(name);
    if (leaf) return leaf;
    if (this.tables.has(name)) throw faultAt(place, `${name} is a table`, `Give its argument, as in ${name}(x).`);
    throw unknownName(use, fields, [...bindings.keys(), ...this.definitions.keys(), ...(parameters?.keys() ?? [])]);
  }

  private coordinateAt(number: number, place: Place, bindings: Bindings): Node {
    const dimension = this.dimensionAt(place);
    if (number >= 1 && number <= dimension) return coordinate(number - 1);
    const hint = `Coordinates count from 1 to pde.dimension, which is ${dimension}.`;
    throw faultAt(place, `x[${number}] is out of range${describe(bindings)}`, hint);
  }

  private indicesOf({ name, indices, place }: Name, rank: number, bindings: Bindings): number[] {
    if (indices.length === rank) return indices.map((index) => this.wholeNumber(index, bindings, "an index"));
    if (rank === 0) throw faultAt(place, `${name} takes no index`);
    const example = `Write ${name}[${rank === 1 ? "i" : rank === 2 ? "i, j" : "i, j, ..."}].`;
    throw faultAt(place, `${name} needs ${rank === 1 ? "one index" : `${rank} indices`}`, example);
  }

  private expand(definition: Definition, use: Name, bindings: Bindings): Node {
    const indices = this.indicesOf(use, definition.rank, bindings);
    return this.defined.get(definition, String(indices), () => {
      let body: Body = definition.body;
      for (let level = 0; Array.isArray(body); level++) {
        const entry: Body | undefined = body[indices[level] - 1];
        if (!entry) {
          const fault = `${use.name}[${indices.join(", ")}] is out of range${describe(bindings)}`;
          throw faultAt(use.place, fault, `Its entries count from 1 to ${body.length}.`);
        }
        body = entry;
      }
      return this.compile(body, new Map(definition.parameters.map((parameter, k) => [parameter, indices[k]])));
    });
  }
}

/** Where j is an index, 2j is more likely a product than an imaginary number. */
function refuseMultiplesOfJ(syntax: Syntax): void {
  partsOf(syntax).forEach(refuseMultiplesOfJ);
  if (syntax.kind !== "imaginary" || syntax.value === 1) return;
  const hint = `Write ${syntax.value}*j for a product with the index, or ${syntax.value}*1j.`;
  throw faultAt(syntax.place, "this is ambiguous where j is an index", hint);
}

function describe(bindings: Bindings): string {
  return bindings.size === 0 ? "" : ` at ${Array.from(bindings, ([name, value]) => `${name} = ${value}`).join(", ")}`;
}
