/** Syntax to graphs. Indices are plain numbers here, so sums and indexed definitions are written out. */
import { binary, constant, coordinate, field, pow, TIME, unary } from "../graph/build.ts";
import type { Node, UnaryOp } from "../graph/node.ts";
import { LIMITS } from "../support/limits.ts";
import { Budget } from "./budget.ts";
import type { Body, Definition, Definitions } from "./definitions.ts";
import { compileDiff, compileLaplace } from "./derivatives.ts";
import { addLinks, multiplyLinks } from "./links.ts";
import { isBuiltIn, isNumberedCoordinate, unknownName } from "./names.ts";
import { type Bindings, Memo, type Scope } from "./scope.ts";
import { Sums } from "./sums.ts";
import { faultAt, type Name, type Place, type Syntax, type SyntaxOf } from "./syntax.ts";

/** One level of brackets can hold a sum of products of powers of a call. */
const DEEPEST = 4 * LIMITS.expressionDepth;

export class Compiler implements Scope {
  readonly definitions: Definitions;
  readonly budget = new Budget();
  private readonly fields: readonly string[];
  private readonly dimension: number | undefined;
  private readonly sums = new Sums(this);
  private readonly defined = new Memo<Definition>();
  private depth = 0;

  /** The dimension is left out only to work out the dimension itself. */
  constructor(definitions: Definitions, fields: readonly string[], dimension?: number) {
    this.definitions = definitions;
    this.fields = fields;
    this.dimension = dimension;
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

  wholeNumber(syntax: Syntax, bindings: Bindings, what: string): number {
    const node = this.compile(syntax, bindings);
    if (node.op === "constant" && Number.isInteger(node.value)) return node.value;
    const found = node.op === "constant" ? `, not ${node.value}${describe(bindings)}` : "";
    throw faultAt(syntax.place, `${what} must be a constant whole number${found}`);
  }

  private build(syntax: Syntax, bindings: Bindings): Node {
    const compile = (part: Syntax): Node => this.compile(part, bindings);
    switch (syntax.kind) {
      case "number":
        return constant(syntax.value);
      case "name":
        return this.lookUp(syntax, bindings);
      case "call":
        return this.call(syntax, bindings);
      case "terms":
        return addLinks(syntax.links, compile);
      case "factors":
        return multiplyLinks(syntax.links, compile);
      case "power":
        return pow(compile(syntax.base), compile(syntax.exponent));
      case "sum":
        return this.sums.sum(this.indexName(syntax.index), syntax.body, bindings);
      case "prod":
        return this.sums.product(this.indexName(syntax.index), syntax.body, bindings);
    }
  }

  private indexName({ name, place }: Name): string {
    if (!isBuiltIn(name) && !this.fields.includes(name)) return name;
    throw faultAt(place, `"${name}" is taken and cannot be an index`, "The index comes first, as in sum(j, x[j]).");
  }

  private call({ name, args }: SyntaxOf<"call">, bindings: Bindings): Node {
    if (name === "diff") return compileDiff(this, args, bindings);
    if (name === "laplace") return compileLaplace(this, args[0], bindings);
    const operands = args.map((arg) => this.compile(arg, bindings));
    if (name === "min" || name === "max") return operands.reduce((a, b) => binary(name, a, b));
    return unary(name as UnaryOp, operands[0]);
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
    if (this.fields.includes(name)) return field(name);
    throw unknownName(use, this.fields, [...bindings.keys(), ...this.definitions.keys()]);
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

function describe(bindings: Bindings): string {
  return bindings.size === 0 ? "" : ` at ${Array.from(bindings, ([name, value]) => `${name} = ${value}`).join(", ")}`;
}
