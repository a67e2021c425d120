/** A jump, spread over a thin layer by a tanh. */
import {
  add,
  choose,
  constant,
  div,
  gate,
  log,
  max,
  min,
  mul,
  type Operand,
  step,
  sub,
  tanh,
} from "../../graph/build.ts";
import { derivative } from "../../graph/derivative.ts";
import { boundsOf, pointBox } from "../../graph/interval.ts";
import type { Node } from "../../graph/node.ts";
import { nodesOfKind, replaceLeaf, replaceNodes, topologicalOrder } from "../../graph/walk.ts";
import type { Line } from "./bisect.ts";
import { type Jump, jumping, NEAR, sidesOf, valuesNear } from "./jumps.ts";
import { leavesOf, type Switch, switchesIn } from "./switches.ts";

/** Beyond any two materials. The bound lets interval arithmetic see a layer whose ratio varies. */
const LARGEST_LOG_RATIO = 20;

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
const rise = (level: Node, scale: number, logRatio: Operand): Node =>
  mul(0.5, add(1, tanh(sub(div(level, scale), div(logRatio, 2)))));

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

/** A plane across the line, at which the graph's formula at one place gives way to that at another. */
export interface Cut {
  readonly jump: Jump;
  readonly places: readonly [before: number, after: number];
  /** 1 beyond the plane, and 0 before it. */
  readonly isPassed: Node;
}

export function cutAt(jump: Jump, { variables, along }: Line): Cut {
  const [position, gap] = [jump.point[along], NEAR * jump.clearance];
  return { jump, places: [position - gap, position + gap], isPassed: step(sub(variables[along], position)) };
}

/** On a periodic axis, the materials at the two ends meet as well. `jump` is one within the cell. */
export function seamOf({ point, clearance }: Jump, { box, along }: Line): Cut[] {
  const [lower, upper] = box[along];
  const places = [upper - NEAR * clearance, lower + NEAR * clearance] as const;
  return [lower, upper].map((end) => ({
    jump: { point: point.with(along, end), clearance },
    places,
    isPassed: constant(Number(end === lower)),
  }));
}

/** What to add to the graph to spread its jump at a cut. This needs no knowledge of the switches that cause it. */
export function spreadAt(
  root: Node,
  { jump, places, isPassed }: Cut,
  line: Line,
  scales: Scales,
): { width: number; term: Node } {
  const x = line.variables[line.along];
  const [before, after] = places.map((place) => replaceLeaf(root, x, constant(place)));
  const symbolic = log(div(conductivityOf(after, line), conductivityOf(before, line)));
  const [[value]] = boundsOf([symbolic], line.variables)(pointBox(jump.point));
  const isKnown = Number.isFinite(value) && nodesOfKind([symbolic], "field").length === 0;
  const width = widthOf(jump.clearance, scales, isKnown);
  const weight = rise(
    sub(x, jump.point[line.along]),
    width,
    isKnown ? max(min(symbolic, LARGEST_LOG_RATIO), -LARGEST_LOG_RATIO) : 0,
  );
  return { width, term: gate(sub(weight, isPassed), sub(after, before)) };
}
