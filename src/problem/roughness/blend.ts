/** A jump, spread over a thin layer by a tanh. */
import { add, choose, constant, div, gate, mul, sub, tanh } from "../../graph/build.ts";
import { derivative } from "../../graph/derivative.ts";
import type { Node } from "../../graph/node.ts";
import { nodesOfKind, replaceLeaf, replaceNodes, topologicalOrder } from "../../graph/walk.ts";
import type { Line } from "./bisect.ts";
import { type Jump, jumping, sidesOf, valuesNear } from "./jumps.ts";
import { leavesOf, type Switch, switchesIn } from "./switches.ts";

export interface Scales {
  readonly tolerance: number;
  /** No clearance counts for more. */
  readonly length: number;
}

export interface Layer {
  readonly width: number;
  /** The nodes that jump, each with its smooth stand-in. */
  readonly blends: ReadonlyMap<Node, Node>;
}

/**
 * A layer of width w rounds off a kink in the solution, which is an error of order w^1.5 in the L2 norm. If it also has
 * the wrong resistance, it moves the whole solution by the order of w.
 */
function widthOf(clearance: number, { tolerance, length }: Scales, keepsResistance: boolean): number {
  return Math.min(clearance, length) * (keepsResistance ? tolerance ** (2 / 3) / 3 : tolerance / 4);
}

/** Rises from 0 to 1. Shifted by half the logarithm of their ratio, it blends two conductivities harmonically. */
const rise = (level: Node, scale: number, logRatio: number): Node =>
  mul(0.5, add(1, tanh(sub(div(level, scale), logRatio / 2))));

/** The factor of the highest derivative of a field along the line: k in the flux k u_x. */
function conductivityOf(root: Node, { along }: Line): Node {
  const slopes = nodesOfKind([root], "field").filter((leaf) => leaf.along.includes(along - 1));
  const [highest] = slopes.sort((a, b) => b.along.length - a.along.length);
  return highest ? derivative(root, highest) : constant(1);
}

/** `lines` has the jumps that `source` causes in `root`, on each of some parallel lines. */
export function layerAt(
  root: Node,
  source: Switch,
  lines: readonly (readonly Jump[])[],
  line: Line,
  scales: Scales,
): Layer {
  const conductivity = conductivityOf(root, line);
  const logRatios = lines.flat().map((jump) => {
    const [[before, level], [after]] = sidesOf([conductivity, source.level], line, jump);
    return -Math.sign(level) * Math.log(after / before);
  });
  const isUniform = logRatios.every((logRatio) => Math.abs(logRatio - logRatios[0]) < 1e-3);
  const isFlat = leavesOf(source.level).filter(({ op }) => op === "column").length <= 1;
  const logRatio = isUniform ? logRatios[0] : 0;
  const keepsResistance = isUniform && (isFlat || Math.abs(logRatio) < 1e-3);
  // The line that meets the switch most squarely shows its true distance from others.
  const [{ width, scale }] = lines
    .map((jumps) => {
      const width = widthOf(Math.min(...jumps.map(({ clearance }) => clearance)), scales, keepsResistance);
      const levels = jumps.flatMap(({ point }) => valuesNear([source.level], line, point, [-width, width]).flat());
      return { width, scale: Math.min(...levels.map(Math.abs).filter((level) => level > 0)) };
    })
    .sort((a, b) => b.scale - a.scale);
  const weight = rise(source.level, scale, logRatio);
  const blends = (source.jumps ? [source.node] : jumpsOver(root, source, line, lines[0][0])).map((node) => {
    const [below, above] = source.branches.map((branch) => replaceNodes([node], new Map([[source.node, branch]]))[0]);
    return [node, choose(weight, above, below)] as const;
  });
  return { width, blends: new Map(blends) };
}

/** The first nodes above a kink that jump, such as x/abs(x). */
function jumpsOver(root: Node, kink: Switch, line: Line, jump: Jump): Node[] {
  const nodes = topologicalOrder([root]);
  const jumps = jumping(nodes, line, jump);
  const broken = new Set(nodes.filter((_, k) => jumps[k]));
  const steps = switchesIn([root]).map(({ node }) => node);
  const isFirst = (node: Node): boolean =>
    !steps.includes(node) && !topologicalOrder(node.args).some((part) => broken.has(part));
  return [...broken].filter((node) => isFirst(node) && topologicalOrder([node]).includes(kink.node));
}

/** On a periodic axis, the materials at the two ends meet as well. `jump` is one within the cell. */
export function acrossSeam(root: Node, line: Line, jump: Jump, scales: Scales): Node {
  const [x, [lower, upper]] = [line.variables[line.along], line.box[line.along]];
  const [first, last] = [lower, upper].map((end) => replaceLeaf(root, x, constant(end)));
  const [[after, before, start, end]] = valuesNear(
    [conductivityOf(first, line), conductivityOf(last, line), first, last],
    line,
    jump.point,
    [0],
  );
  if (Math.abs(start - end) <= 1e-9 * Math.abs(start)) return root;
  const logRatio = Math.log(after / before);
  const width = widthOf(jump.clearance, scales, Number.isFinite(logRatio));
  const [entered, left] = [lower, upper].map((seam) =>
    rise(sub(x, seam), width, Number.isFinite(logRatio) ? logRatio : 0),
  );
  return add(root, gate(sub(add(entered, left), 1), sub(first, last)));
}
