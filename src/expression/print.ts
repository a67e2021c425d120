/** Graphs as text, to show people what was understood. Derivatives of fields are written as u_xx or u_x1x2. */
import { coordinateName } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { fold } from "../graph/walk.ts";

/** How tightly a text holds together. */
const [SUM, PRODUCT, POWER, ATOM] = [0, 1, 2, 3];

interface Printed {
  readonly text: string;
  readonly binding: number;
  /** Graphs hold whole powers as repeated products. */
  readonly power?: { readonly base: Printed; readonly exponent: number };
  /** Of a difference: what is compared where its sign is asked for. */
  readonly sides?: readonly [string, string];
}

export const printNumber = (value: number): string => String(Number(value.toPrecision(6)));

/** Nothing, where the text would be longer than `longest`, or hold a table. */
export function printGraph(root: Node, dimension: number, longest: number): string | undefined {
  const [printed] = fold<Printed | undefined>([root], (node, args) => {
    if (args.includes(undefined)) return undefined;
    // A table's polynomials say less than its name does.
    if (node.op === "locate") return undefined;
    const result = args.length === 0 ? printLeaf(node, dimension) : printOperation(node, args as Printed[]);
    return result.text.length > longest ? undefined : result;
  });
  return printed?.text;
}

function printLeaf(node: Node, dimension: number): Printed {
  if (node.op === "constant") return { text: printNumber(node.value), binding: node.value < 0 ? PRODUCT : ATOM };
  if (node.op === "column" && dimension === 1) return { text: "x", binding: ATOM };
  const along = node.op === "field" ? node.along.map((axis) => (dimension === 1 ? "x" : coordinateName(axis))) : [];
  const name = "name" in node ? node.name : node.op;
  return { text: along.length > 0 ? `${name}_${along.join("")}` : name, binding: ATOM };
}

function printOperation({ op }: Node, [a, b]: readonly Printed[]): Printed {
  switch (op) {
    case "add":
      // A constant comes first in a graph, and last on paper.
      return /^-?[\d.]+$/.test(a.text) ? joinTerms(b, a) : joinTerms(a, b);
    case "sub":
      return joinTerms(a, negate(b));
    case "neg":
      return { ...negate(a), sides: a.sides && [a.sides[1], a.sides[0]] };
    case "mul":
      return printProduct(a, b);
    case "div":
      return { text: `${wrap(a, PRODUCT)}/${wrap(b, POWER)}`, binding: PRODUCT };
    case "pow":
      return { text: `${wrap(a, ATOM)}^${wrap(b, ATOM)}`, binding: POWER };
    case "step":
      return { text: `(${(a.sides ?? [a.text, 0]).join(" > ")})`, binding: ATOM };
    case "gate":
      return printProduct(a, b);
    default:
      return { text: `${op}(${b ? `${a.text}, ${b.text}` : a.text})`, binding: ATOM };
  }
}

const wrap = ({ text, binding }: Printed, least: number): string => (binding < least ? `(${text})` : text);

function negate(a: Printed): Printed {
  const text = wrap(a, PRODUCT);
  return { text: text.startsWith("-") ? text.slice(1) : `-${text}`, binding: PRODUCT };
}

function joinTerms(a: Printed, b: Printed): Printed {
  if (!b.text.startsWith("-")) return { text: `${a.text} + ${b.text}`, binding: SUM };
  const sides = [a.text, b.text.slice(1)] as const;
  return { text: sides.join(" - "), binding: SUM, sides: b.binding === SUM ? undefined : sides };
}

function printProduct(a: Printed, b: Printed): Printed {
  const [left, right] = [a, b].map((factor) => factor.power ?? { base: factor, exponent: 1 });
  if (left.base === right.base) {
    const power = { base: left.base, exponent: left.exponent + right.exponent };
    return { text: `${wrap(power.base, ATOM)}^${power.exponent}`, binding: POWER, power };
  }
  const second = wrap(b, PRODUCT);
  if (second.startsWith("-")) return negate(printProduct(a, negate(b)));
  const swap = /^[\d.]/.test(second) && !/^-?[\d.]/.test(a.text);
  return { text: swap ? `${second}*${wrap(a, PRODUCT)}` : `${wrap(a, PRODUCT)}*${second}`, binding: PRODUCT };
}
