/** Centring: x − b becomes (x − c) + (c − b), with both brackets formed on the host before rounding to float32. */
import { add, binary, column, neg, scalar, ZERO } from "../../graph/build.ts";
import type { BinaryOp, Node } from "../../graph/node.ts";
import { fold, withArgs } from "../../graph/walk.ts";

const CENTRED = "centred ";

/** The coordinate that a column of a centred graph is measured from the centre of, if it is such a column. */
export const centredCoordinate = (name: string): string | undefined =>
  name.startsWith(CENTRED) ? name.slice(CENTRED.length) : undefined;

export const isCoordinate = (name: string): boolean => /^x\d+$/.test(centredCoordinate(name) ?? name);

/** The mean, drawn toward zero as far as needed for no value to be further from it than from zero. */
export function centreOf(values: Float64Array, count: number): number {
  let [lowest, highest, total] = [Infinity, -Infinity, 0];
  for (let s = 0; s < count; s++) {
    lowest = Math.min(lowest, values[s]);
    highest = Math.max(highest, values[s]);
    total += values[s];
  }
  const centre = Math.min(Math.max(total / count, Math.min(2 * highest, 0)), Math.max(2 * lowest, 0));
  return Number.isFinite(centre) ? centre : 0;
}

/** A part linear in the centred coordinates, plus a part that is the same for all samples. */
interface Affine {
  readonly linear: Node;
  readonly offset: Node;
}

interface Rewritten {
  readonly node: Node;
  readonly affine?: Affine;
}

/** Equal graphs that also read, for a coordinate, a centred column and a scalar of the same name: its centre. */
export function centreCoordinates(roots: readonly Node[]): Node[] {
  return fold<Rewritten>(roots, (node, args) => {
    if (!node.perSample) return { node, affine: { linear: ZERO, offset: node } };
    if (node.op === "column" && isCoordinate(node.name)) {
      return { node, affine: { linear: column(CENTRED + node.name), offset: scalar(CENTRED + node.name) } };
    }
    const affine = affineForm(node, args);
    const isShift = (node.op === "add" || node.op === "sub") && node.args.some((arg) => !arg.perSample);
    if (affine && isShift) return { node: add(affine.linear, affine.offset) };
    const operands = args.map((arg) => arg.node);
    return { node: withArgs(node, operands), affine };
  }).map(({ node }) => node);
}

function affineForm(node: Node, args: readonly Rewritten[]): Affine | undefined {
  const [a, b] = args.map((arg) => arg.affine);
  if (a && node.op === "neg") return { linear: neg(a.linear), offset: neg(a.offset) };
  if (!a || !b) return undefined;
  const op = node.op as BinaryOp;
  const offset = binary(op, a.offset, b.offset);
  if (op === "add" || op === "sub") return { linear: binary(op, a.linear, b.linear), offset };
  if ((op === "mul" || op === "div") && b.linear === ZERO) return { linear: binary(op, a.linear, b.offset), offset };
  if (op === "mul" && a.linear === ZERO) return { linear: binary(op, a.offset, b.linear), offset };
  return undefined;
}
