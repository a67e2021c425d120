/** How a graph depends on space and time, read from its structure. */
import type { Node } from "../graph/node.ts";
import { fold } from "../graph/walk.ts";

export interface Dependence {
  /** As a polynomial in the coordinates; infinite if it is not one. */
  readonly degree: number;
  readonly onTime: boolean;
  /** Whether the time enters other than through a term that is the same everywhere. */
  readonly slopeOnTime: boolean;
}

/** Of the roots taken together. */
export function dependenceOf(roots: readonly Node[]): Dependence {
  return fold<Dependence>(roots, visit).reduce(either);
}

function either(a: Dependence, b: Dependence): Dependence {
  return {
    degree: Math.max(a.degree, b.degree),
    onTime: a.onTime || b.onTime,
    slopeOnTime: a.slopeOnTime || b.slopeOnTime,
  };
}

function visit(node: Node, args: Dependence[]): Dependence {
  if (args.length === 0) return { degree: node.perSample ? 1 : 0, onTime: node.op === "scalar", slopeOnTime: false };
  const [a, b = a] = args;
  const joint = either(a, b);
  if (joint.degree === 0 || node.op === "add" || node.op === "sub" || node.op === "neg") return joint;
  if (node.op === "mul" || (node.op === "div" && b.degree === 0)) {
    const scaledInTime = (a.onTime && b.degree > 0) || (b.onTime && a.degree > 0);
    return { ...joint, degree: a.degree + b.degree, slopeOnTime: joint.slopeOnTime || scaledInTime };
  }
  return { degree: Number.POSITIVE_INFINITY, onTime: joint.onTime, slopeOnTime: joint.onTime };
}
