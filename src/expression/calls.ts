/** The functions of the language, and the check that a call is well formed. */
import type { UnaryOp } from "../graph/node.ts";
import { didYouMean } from "../support/suggest.ts";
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

interface Signature {
  readonly fewest: number;
  readonly most: number;
  readonly usage: string;
}

export const FUNCTIONS: ReadonlyMap<string, Signature> = new Map<string, Signature>([
  ...ELEMENTARY.map((name): [string, Signature] => [name, { fewest: 1, most: 1, usage: `${name}(e)` }]),
  ["min", { fewest: 2, most: Infinity, usage: "min(a, b, ...)" }],
  ["max", { fewest: 2, most: Infinity, usage: "max(a, b, ...)" }],
  ["sum", { fewest: 2, most: 2, usage: "sum(i, e), where i runs over 1..d" }],
  ["prod", { fewest: 2, most: 2, usage: "prod(i, e), where i runs over 1..d" }],
  ["diff", { fewest: 2, most: 3, usage: "diff(e, x[i]) or diff(e, x[i], order); nest it for mixed derivatives" }],
  ["laplace", { fewest: 1, most: 1, usage: "laplace(e)" }],
]);

/** What other languages call things. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^ln$/, "Write log(e) for the natural logarithm."],
  [/^pow(er)?$/, "Write a^b."],
  [/^arctan$/, "Write atan(e)."],
  [/^(lap|laplacian|del2|Δ)$/i, "Write laplace(e)."],
  [/^(D|d_?d?x+|grad|div|derivative)$/, "Write derivatives as diff(e, x) or diff(e, x[i], order)."],
];

export function toCall(name: string, args: readonly Syntax[], place: Place): Syntax {
  const signature = FUNCTIONS.get(name);
  if (!signature) throw faultAt(place, `unknown function "${name}"`, hintForFunction(name));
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
  return { kind: name, place, index, body };
}

function hintForFunction(name: string): string {
  return (
    FOREIGN.find(([pattern]) => pattern.test(name))?.[1] ??
    didYouMean(name, [...FUNCTIONS.keys()]) ??
    `For a product write ${name}*(...); fields and definitions take no arguments. ` +
      `The functions are ${[...FUNCTIONS.keys()].join(", ")}.`
  );
}
