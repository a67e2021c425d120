/** What the parts of the compiler share. */
import type { Complex } from "../graph/complex.ts";
import type { Node } from "../graph/node.ts";
import type { Budget } from "./budget.ts";
import type { Definitions } from "./definitions.ts";
import type { Integrals } from "./integrals.ts";
import type { Place, Syntax } from "./syntax.ts";

/** The values of the indices in force. */
export type Bindings = ReadonlyMap<string, number>;

export const NO_BINDINGS: Bindings = new Map();

export const bind = (bindings: Bindings, index: string, value: number): Bindings => new Map(bindings).set(index, value);

/** For a message. */
export function describe(bindings: Bindings): string {
  return bindings.size === 0 ? "" : ` at ${Array.from(bindings, ([name, value]) => `${name} = ${value}`).join(", ")}`;
}

/** A function of one or two arguments that was given by its values. */
export type Tabulated = (args: readonly Node[]) => Node;

/** A coordinate, counted from 0, or the time. */
export type Variable = number | "t";

/** Takes one derivative. */
export type Differentiate = (operand: Node, variable: Variable) => Node;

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

export interface Scope {
  readonly names: Names;
  readonly budget: Budget;
  readonly differentiate: Differentiate;
  readonly integrals: Integrals;
  dimensionAt(place: Place): number;
  compile(syntax: Syntax, bindings: Bindings): Node;
  split(node: Node, place: Place): Complex;
  /** The node without the imaginary unit, for a use that needs a real number. */
  real(node: Node, place: Place): Node;
  /** The value of an index or an order. */
  wholeNumber(syntax: Syntax, bindings: Bindings, what: string): number;
  /** Runs `work` one level deeper, within the limits on depth and size. */
  descend(place: Place, work: () => Node): Node;
}

/** Graphs that were already built for an owner, by the indices that they depend on. */
export class Memo<Owner> {
  private readonly known = new Map<Owner, Map<string, Node>>();

  get(owner: Owner, key: string, build: () => Node): Node {
    const entries = this.known.get(owner) ?? new Map<string, Node>();
    this.known.set(owner, entries);
    const node = entries.get(key) ?? build();
    entries.set(key, node);
    return node;
  }
}
