/** Boundary conditions built into a network, so that they hold for every θ. */
import { add, constant, coordinate, div, mul, square, sub, ZERO } from "../../graph/build.ts";
import { spatialDerivative } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { replaceLeaf } from "../../graph/walk.ts";
import type { Boundary, Bounds } from "../../problem/problem.ts";

/** Blending from the faces takes 3^d terms, each a copy of the data (Dirichlet) or of the network (Neumann). */
export const LARGEST_BLENDED_DIMENSION = { dirichlet: 3, neumann: 2 } as const;

export function buildInBoundary(output: Node, { type, value }: Boundary, box: Bounds): Node {
  const faces = box.lower.map((_, i) => facesOf(box, i));
  if (type === "neumann") return faces.reduce((u, pair) => add(u, slopeCorrection(u, value, pair)), output);
  // Beyond the blend's reach, the data's own formula is its extension into the box.
  const lift =
    faces.length > LARGEST_BLENDED_DIMENSION.dirichlet
      ? value
      : faces.reduce((g, pair) => add(g, blend(sub(value, g), pair)), ZERO);
  const bubble = mul(...faces.map(({ fraction }) => mul(4, fraction, sub(1, fraction))));
  return add(lift, mul(bubble, output));
}

interface Faces {
  readonly index: number;
  readonly length: number;
  /** 0 on the lower face and 1 on the upper. */
  readonly fraction: Node;
  onLower(node: Node): Node;
  onUpper(node: Node): Node;
}

function facesOf({ lower, upper }: Bounds, index: number): Faces {
  const x = coordinate(index);
  const length = upper[index] - lower[index];
  return {
    index,
    length,
    fraction: div(sub(x, lower[index]), length),
    onLower: (node) => replaceLeaf(node, x, constant(lower[index])),
    onUpper: (node) => replaceLeaf(node, x, constant(upper[index])),
  };
}

function blend(values: Node, { fraction, onLower, onUpper }: Faces): Node {
  return add(mul(sub(1, fraction), onLower(values)), mul(fraction, onUpper(values)));
}

/** Hermite cubics that vanish on both faces and make up what the outward slope lacks. */
function slopeCorrection(u: Node, data: Node, { index, length, fraction, onLower, onUpper }: Faces): Node {
  const slope = spatialDerivative(u, index);
  const rest = sub(1, fraction);
  const lower = mul(mul(-length, fraction, square(rest)), onLower(add(data, slope)));
  const upper = mul(mul(-length, square(fraction), rest), onUpper(sub(data, slope)));
  return add(lower, upper);
}
