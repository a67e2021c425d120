/** An expression as it was written. Every part remembers its place, so that a fault can be pointed at. */
import { InputError, type KeyPath } from "../support/errors.ts";

export interface Place {
  readonly path: KeyPath;
  readonly text: string;
  readonly offset: number;
}

/** A term of a sum or a factor of a product; `inverse` subtracts it or divides by it. */
export interface Link {
  readonly inverse: boolean;
  readonly operand: Syntax;
}

const REDUCTIONS = ["sum", "prod", "min", "max"] as const;
export type Reduction = (typeof REDUCTIONS)[number];

export const isReduction = (name: string): name is Reduction => REDUCTIONS.includes(name as Reduction);

/** Comparisons and their connectives are calls, named by their operators. */
export type Syntax = { readonly place: Place } & (
  | { readonly kind: "number" | "imaginary"; readonly value: number }
  | { readonly kind: "name"; readonly name: string; readonly indices: readonly Syntax[] }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Syntax[] }
  | { readonly kind: "terms" | "factors"; readonly links: readonly Link[] }
  | { readonly kind: "power"; readonly base: Syntax; readonly exponent: Syntax }
  | {
      readonly kind: "reduction";
      readonly name: Reduction;
      readonly index: Name;
      /** The index's first and last value. Default: 1 and d. */
      readonly range?: readonly [Syntax, Syntax];
      readonly body: Syntax;
    }
);

export type SyntaxOf<Kind extends Syntax["kind"]> = Syntax & { readonly kind: Kind };

export interface Name {
  readonly kind: "name";
  readonly place: Place;
  readonly name: string;
  readonly indices: readonly Syntax[];
}

export function faultAt({ path, text, offset }: Place, message: string, hint?: string): InputError {
  return new InputError(message, { path, spot: { text, offset }, hint });
}

export function partsOf(syntax: Syntax): readonly Syntax[] {
  switch (syntax.kind) {
    case "number":
    case "imaginary":
      return [];
    case "name":
      return syntax.indices;
    case "call":
      return syntax.args;
    case "power":
      return [syntax.base, syntax.exponent];
    case "reduction":
      return [...(syntax.range ?? []), syntax.body];
    default:
      return syntax.links.map((link) => link.operand);
  }
}

const knownFreeNames = new WeakMap<Syntax, ReadonlyMap<string, Name>>();

/** The names that no reduction within the expression binds, each with its first use. */
export function freeNames(syntax: Syntax): ReadonlyMap<string, Name> {
  const known = knownFreeNames.get(syntax);
  if (known) return known;
  const names = new Map<string, Name>(syntax.kind === "name" ? [[syntax.name, syntax]] : []);
  for (const part of partsOf(syntax)) {
    const bound = syntax.kind === "reduction" && part === syntax.body ? syntax.index.name : undefined;
    for (const [name, use] of freeNames(part)) if (name !== bound && !names.has(name)) names.set(name, use);
  }
  knownFreeNames.set(syntax, names);
  return names;
}
