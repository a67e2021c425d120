/** The expression language as a config's settings use it: each setting says what its value may depend on. */
import { ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";
import {
  COLUMN_INDEX,
  type Expression,
  type MatrixExpression,
  matrixEntries,
  type Reader,
  type VectorExpression,
  vectorEntries,
} from "./arrays.ts";
import type { Budget } from "./budget.ts";
import { FUNCTIONS, type Signatures } from "./calls.ts";
import { Compiler } from "./compile.ts";
import { entriesOf, readDefinitions, usesIn, type Written } from "./definitions.ts";
import { checkDependence, type Dependence } from "./dependence.ts";
import type { Integral } from "./integrals.ts";
import { isBuiltIn, isValidName, NAME_RULE, type Part, VECTOR_INDEX } from "./names.ts";
import { parse } from "./parse.ts";
import { type Bindings, bind, type Differentiate, type Names, NO_BINDINGS } from "./scope.ts";
import { freeNames, type Syntax } from "./syntax.ts";

export type { Expression, VectorExpression };

export interface Vocabulary extends Partial<Pick<Names, "tables" | "complex" | "parameters">> {
  readonly dimension: Expression;
  readonly fields: readonly string[];
  readonly define?: Readonly<Record<string, Written>>;
  readonly differentiate?: Differentiate;
}

/** Looking at a node, as a share of the work of building one. */
const LOOKING_COST = 0.25;

export class Language {
  readonly dimension: number;
  private readonly compiler: Compiler;
  private readonly vocabulary: Vocabulary;
  private readonly functions: Signatures;
  /** The names that the settings read so far have used. */
  private readonly mentioned: Set<string>;

  constructor(vocabulary: Vocabulary, mentioned = new Set<string>()) {
    const { dimension, fields, define = {}, tables = new Map(), complex = [], parameters } = vocabulary;
    this.vocabulary = vocabulary;
    this.mentioned = mentioned;
    const tabulated = Array.from(
      tables.keys(),
      (name) => [name, { fewest: 1, most: 2, usage: `${name}(a) or ${name}(a, b)` }] as const,
    );
    this.functions = new Map([...FUNCTIONS, ...tabulated]);
    const names = { definitions: readDefinitions(define, fields, this.functions), tables, fields, complex, parameters };
    this.compiler = new Compiler(names);
    this.dimension = this.constant(dimension, ["pde", "dimension"]);
    this.compiler = new Compiler(names, this.dimension, vocabulary.differentiate);
  }

  /** For work on the graphs that counts towards the same limit on size. */
  get budget(): Budget {
    return this.compiler.budget;
  }

  /** As diff takes it. */
  derivative(operand: Node, axis: number, path: KeyPath): Node {
    this.budget.spend(topologicalOrder([operand]).length, { path });
    return this.compiler.differentiate(operand, axis);
  }

  /** The same language with more names, each of which stands for a leaf and is a key under `path`. */
  withParameters(parameters: ReadonlyMap<string, Node>, path: KeyPath): Language {
    for (const name of parameters.keys()) {
      const isTaken =
        isBuiltIn(name) || this.vocabulary.fields.includes(name) || this.compiler.names.definitions.has(name);
      if (isValidName(name) && !isTaken && name !== VECTOR_INDEX) continue;
      const hint = isValidName(name) ? "A built-in, a field or a definition has that name." : NAME_RULE;
      throw new InputError(`"${name}" cannot name a parameter`, { path: [...path, name], hint });
    }
    return new Language({ ...this.vocabulary, parameters }, this.mentioned);
  }

  /** Finds faults in definitions that nothing uses yet. Those with indices can be built only where they are used. */
  checkDefinitions(): void {
    for (const { parameters, body } of this.compiler.names.definitions.values()) {
      if (parameters.length === 0) for (const entry of entriesOf(body)) this.compiler.compile(entry, NO_BINDINGS);
    }
  }

  /** Refuses a definition that neither another one nor any setting read so far refers to. */
  checkUsed(key: string): void {
    const { definitions } = this.compiler.names;
    const name = key.split("[")[0].trim();
    const uses = [...definitions.values()].flatMap(({ body }) => usesIn(body));
    if (this.mentioned.has(name) || uses.some((use) => use.name === name)) return;
    const others = [...definitions.keys()].filter((other) => other !== name);
    const hint = didYouMean(name, others) ?? `The config defines ${others.join(", ") || "nothing"}.`;
    throw new InputError("nothing uses this new definition", { path: ["pde", "define", key], hint });
  }

  /** The integrals that the graphs need, inner first. */
  integralsIn(roots: readonly Node[]): Integral[] {
    return this.compiler.integrals.usedBy(roots);
  }

  /** The value must be real, unless one `part` of it is asked for. */
  scalar(written: Expression, path: KeyPath, dependence: Dependence, part?: Part): Node {
    return this.compile(parse(written, path, this.functions), NO_BINDINGS, dependence, part);
  }

  vector(written: VectorExpression, path: KeyPath, dependence: Dependence): Node[] {
    return vectorEntries(written, path, this.reader).map((entry, k) =>
      this.compile(entry, bind(NO_BINDINGS, VECTOR_INDEX, k + 1), dependence),
    );
  }

  /** From d lists or one expression in i and j. A vector, or a scalar, gives the diagonal. */
  matrix(written: MatrixExpression, path: KeyPath, dependence: Dependence): Node[][] {
    const rows = matrixEntries(written, path, this.reader);
    if (!rows) {
      const diagonal = this.vector(written as VectorExpression, path, dependence);
      return diagonal.map((entry, i) => diagonal.map((_, j) => (i === j ? entry : ZERO)));
    }
    const indices = (i: number, j: number): Bindings =>
      new Map([
        [VECTOR_INDEX, i + 1],
        [COLUMN_INDEX, j + 1],
      ]);
    return rows.map((row, i) => row.map((entry, j) => this.compile(entry, indices(i, j), dependence)));
  }

  constant(written: Expression, path: KeyPath): number {
    return numberOf(this.scalar(written, path, "constant"));
  }

  constantVector(written: VectorExpression, path: KeyPath): number[] {
    return this.vector(written, path, "constant").map(numberOf);
  }

  private get reader(): Reader {
    const { dimension, functions, compiler } = this;
    return {
      dimension,
      parse: (text, path) => parse(text, path, functions),
      isDefined: (name) => compiler.names.definitions.has(name),
    };
  }

  private compile(syntax: Syntax, bindings: Bindings, dependence: Dependence, part?: Part): Node {
    const value = this.compiler.compile(syntax, bindings);
    const node = part ? this.compiler.split(value, syntax.place)[part] : this.compiler.real(value, syntax.place);
    for (const name of freeNames(syntax).keys()) this.mentioned.add(name);
    const parts = topologicalOrder([node]);
    this.budget.spend(parts.length * LOOKING_COST, syntax.place);
    checkDependence(parts, syntax, dependence);
    return node;
  }
}

const numberOf = (node: Node): number => (node.op === "constant" ? node.value : Number.NaN);
