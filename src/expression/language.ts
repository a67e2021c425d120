/** The expression language as a config's settings use it: each setting says what its value may depend on. */
import type { Node } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";
import type { Budget } from "./budget.ts";
import { Compiler } from "./compile.ts";
import { entriesOf, readDefinitions, usesIn, type Written } from "./definitions.ts";
import { VECTOR_INDEX } from "./names.ts";
import { parse } from "./parse.ts";
import { type Bindings, bind, NO_BINDINGS } from "./scope.ts";
import { faultAt, freeNames, type Name, type Syntax } from "./syntax.ts";

export type Expression = string | number;
export type VectorExpression = Expression | readonly Expression[];

/** What a value may depend on: nothing, t and x, or the fields as well. */
export type Dependence = "constant" | "space-time" | "fields";

export interface Vocabulary {
  readonly dimension: Expression;
  readonly fields: readonly string[];
  readonly define?: Readonly<Record<string, Written>>;
}

/** Looking at a node, as a share of the work of building one. */
const LOOKING_COST = 0.25;

export class Language {
  readonly dimension: number;
  private readonly compiler: Compiler;
  /** The names that the settings read so far have used. */
  private readonly mentioned = new Set<string>();

  constructor({ dimension, fields, define = {} }: Vocabulary) {
    const definitions = readDefinitions(define, fields);
    this.compiler = new Compiler(definitions, fields);
    this.dimension = this.constant(dimension, ["pde", "dimension"]);
    this.compiler = new Compiler(definitions, fields, this.dimension);
  }

  /** For work on the graphs that counts towards the same limit on size. */
  get budget(): Budget {
    return this.compiler.budget;
  }

  /** Finds faults in definitions that nothing uses yet. Those with indices can be built only where they are used. */
  checkDefinitions(): void {
    for (const { parameters, body } of this.compiler.definitions.values()) {
      if (parameters.length === 0) for (const entry of entriesOf(body)) this.compiler.compile(entry, NO_BINDINGS);
    }
  }

  /** Refuses a definition that neither another one nor any setting read so far refers to. */
  checkUsed(key: string): void {
    const { definitions } = this.compiler;
    const name = key.split("[")[0].trim();
    const uses = [...definitions.values()].flatMap(({ body }) => usesIn(body));
    if (this.mentioned.has(name) || uses.some((use) => use.name === name)) return;
    const others = [...definitions.keys()].filter((other) => other !== name);
    const hint = didYouMean(name, others) ?? `The config defines ${others.join(", ") || "nothing"}.`;
    throw new InputError("nothing uses this new definition", { path: ["pde", "define", key], hint });
  }

  scalar(written: Expression, path: KeyPath, dependence: Dependence): Node {
    return this.compile(parse(written, path), NO_BINDINGS, dependence);
  }

  vector(written: VectorExpression, path: KeyPath, dependence: Dependence): Node[] {
    const entries =
      typeof written === "object"
        ? this.parseList(written, path)
        : Array<Syntax>(this.dimension).fill(parse(written, path));
    return entries.map((entry, k) => this.compile(entry, bind(NO_BINDINGS, VECTOR_INDEX, k + 1), dependence));
  }

  constant(written: Expression, path: KeyPath): number {
    return numberOf(this.scalar(written, path, "constant"));
  }

  constantVector(written: VectorExpression, path: KeyPath): number[] {
    return this.vector(written, path, "constant").map(numberOf);
  }

  private parseList(written: readonly Expression[], path: KeyPath): Syntax[] {
    if (written.length === this.dimension) return written.map((entry, k) => parse(entry, [...path, k]));
    const commas = written.length > this.dimension ? " A decimal comma splits a number in two: write 0.5." : "";
    const count = `${written.length} ${written.length === 1 ? "entry" : "entries"}`;
    throw new InputError(`the list has ${count}, but pde.dimension is ${this.dimension}`, {
      path,
      hint: `Give one entry for each coordinate, or one expression in i for all.${commas}`,
    });
  }

  private compile(syntax: Syntax, bindings: Bindings, dependence: Dependence): Node {
    const node = this.compiler.compile(syntax, bindings);
    for (const name of freeNames(syntax).keys()) this.mentioned.add(name);
    const parts = topologicalOrder([node]);
    this.budget.spend(parts.length * LOOKING_COST, syntax.place);
    for (const part of parts) {
      if (part.op === "constant" && !Number.isFinite(part.value)) {
        throw faultAt(syntax.place, "a number in this expression overflows");
      }
      if (!("name" in part) || dependence === "fields") continue;
      if (dependence === "constant") {
        const variable = part.op === "column" ? "x" : part.name;
        throw faultAt(blame(syntax, part.name).place, `this must be a constant, but it depends on ${variable}`);
      }
      if (part.op === "field") {
        const hint = "Only rhs may use the solution; state a nonlinear equation in that form.";
        throw faultAt(blame(syntax, part.name).place, `this may depend on t and x, but not on ${part.name}`, hint);
      }
    }
    return node;
  }
}

const numberOf = (node: Node): number => (node.op === "constant" ? node.value : Number.NaN);

/** The use of a leaf's name, or the whole expression where it came in through a definition. */
function blame(syntax: Syntax, leaf: string): Name | Syntax {
  const names = freeNames(syntax);
  return names.get(leaf) ?? names.get(leaf.replace(/^x\d+$/, "x")) ?? syntax;
}
