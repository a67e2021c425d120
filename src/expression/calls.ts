/** The functions of the language, and the check that a call is well formed. */
import type { UnaryOp } from "../graph/node.ts";
import { didYouMean } from "../support/suggest.ts";
import { hintForForeignFunction } from "./spellings.ts";
import { faultAt, type Place, type Syntax } from "./syntax.ts";

const ELEMENTARY: readonly UnaryOp[] = [
  "sin",
  "cos",
  "tan",
  "exp",
  "log",
  "sqrt",
  "abs",
  "tanh",
  "sinh",
  "cosh",
  "sech",
  "atan",
  "erf",
];

export interface Signature {
  readonly fewest: number;
  readonly most: number;
  readonly usage: string;
}

export type Signatures = ReadonlyMap<string, Signature>;

const ofOne = (name: string): [string, Signature] => [name, { fewest: 1, most: 1, usage: `${name}(e)` }];

/** Nothing else can have these names. */
export const RESERVED_FUNCTIONS: Signatures = new Map([
  ...ELEMENTARY.map(ofOne),
  ["min", { fewest: 2, most: Infinity, usage: "min(a, b, ...) or min(j = 1..n, e)" }],
  ["max", { fewest: 2, most: Infinity, usage: "max(a, b, ...) or max(j = 1..n, e)" }],
  ["sum", { fewest: 2, most: 2, usage: "sum(i, e), where i runs over 1..d, or sum(i = 1..n, e)" }],
  ["prod", { fewest: 2, most: 2, usage: "prod(i, e), where i runs over 1..d, or prod(i = 1..n, e)" }],
  ["diff", { fewest: 2, most: 3, usage: "diff(e, x[i]) or diff(e, x[i], order); nest it for mixed derivatives" }],
  ofOne("laplace"),
]);

/** A field or a definition may share its name with one of the others, since only a function is followed by "(". */
export const FUNCTIONS: Signatures = new Map([
  ...RESERVED_FUNCTIONS,
  ...["sign", "floor", "re", "im", "conj", "arg"].map(ofOne),
  ["heaviside", { fewest: 1, most: 2, usage: "heaviside(e), or heaviside(e, its value at 0)" }],
  ["mod", { fewest: 2, most: 2, usage: "mod(a, b)" }],
  ["if", { fewest: 3, most: 3, usage: "if(a < b, value, otherwise); nest it for more cases" }],
  ["not", { fewest: 1, most: 1, usage: "not(a < b)" }],
  [
    "integral",
    { fewest: 1, most: 1, usage: "integral(e), which is over the whole domain; for a part, integral(if(x < 1, e, 0))" },
  ],
]);

export function signatureOf(name: string, functions: Signatures, place: Place): Signature {
  const signature = functions.get(name);
  if (signature) return signature;
  const names = [...functions.keys()];
  const hint =
    hintForForeignFunction(name) ??
    didYouMean(name, names) ??
    `For a product write ${name}*(...); fields and definitions take no arguments, and tables go under pde.data. ` +
      `The functions are ${names.join(", ")}.`;
  throw faultAt(place, `unknown function "${name}"`, hint);
}

export function toCall(name: string, signature: Signature, args: readonly Syntax[], place: Place): Syntax {
  if (args.length < signature.fewest || args.length > signature.most) {
    const given = `${args.length} argument${args.length === 1 ? "" : "s"}`;
    const commas = /\d,\d/.test(place.text) ? " Numbers take a decimal point, not a decimal comma." : "";
    throw faultAt(place, `${name} cannot take ${given}`, `Write ${signature.usage}.${commas}`);
  }
  if (name !== "sum" && name !== "prod") return { kind: "call", place, name, args };
  const [index, body] = args;
  if (index.kind !== "name" || index.indices.length > 0) {
    throw faultAt(index.place, `the first argument of ${name} must name an index`, `Write ${signature.usage}.`);
  }
  return { kind: "reduction", place, name, index, body };
}
