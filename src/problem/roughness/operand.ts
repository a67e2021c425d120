/** Smooths the jumps of one graph along one variable. */
import { add, div, splitFactor } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { replaceNodes } from "../../graph/walk.ts";
import type { Line } from "./bisect.ts";
import { cutAt, layerAt, type Scales, seamOf, spreadAt } from "./blend.ts";
import { type Jump, JumpFinder, jumping, NEAR } from "./jumps.ts";
import { leavesOf, type Switch } from "./switches.ts";

export interface Smoothed {
  readonly smooth: Node;
  /** The parts that were replaced. */
  readonly replaced: ReadonlyMap<Node, Node>;
  /** A position is given where the layer is flat and still. */
  readonly layers: readonly { readonly position?: number; readonly width: number }[];
  /** Whether a jump is left. */
  readonly isPartial: boolean;
}

interface Found {
  readonly source: Switch;
  readonly lines: Jump[][];
  readonly isFlat: boolean;
  /** Where the switch is thrown by a jump of its own level, as in mod(x, 2) < 1. It has no layer to offer there. */
  readonly induced: Jump[];
}

/** Nothing if the graph has no jump at these switches, none of which holds a field. */
export function smoothed(
  root: Node,
  switches: readonly Switch[],
  line: Line,
  scalesOf: () => Scales,
  isPeriodic: boolean,
): Smoothed | undefined {
  const finder = new JumpFinder(root, line);
  const found = switches.flatMap((source): Found[] => {
    const leaves = leavesOf(source.level);
    const lines = leaves.includes(line.variables[line.along]) ? finder.jumpsAt(source) : [];
    const induced = lines.flat().filter((jump) => jumping([source.node.args[0]], line, jump)[0]);
    return lines.length > 0 ? [{ source, lines, isFlat: leaves.length === 1, induced }] : [];
  });
  if (found.length === 0) return undefined;
  const scales = scalesOf();
  const positionOf = ({ point }: Jump): number => point[line.along];
  const isAt = (a: Jump, b: Jump): boolean => Math.abs(positionOf(a) - positionOf(b)) <= NEAR * a.clearance;
  // Blending a switch leaves a smooth graph. Planes serve where switches throw each other, or one has many steps.
  const needsPlanes = found.some(({ source, induced }) => induced.length > 0 || source.node.op === "floor");
  const flat = found.flatMap(({ isFlat, lines }) => (needsPlanes && isFlat ? lines.flat() : []));
  const planes = flat.filter((jump, k) => flat.findIndex((other) => isAt(other, jump)) === k);
  const rest = found.filter(({ isFlat }) => !(needsPlanes && isFlat));
  const blended = rest.flatMap(({ source, lines, isFlat, induced }) => {
    if (induced.length > 0) return [];
    const { width, blends } = layerAt(root, source, lines, line, scales);
    const positions = isFlat ? lines[0].map(positionOf) : [undefined];
    return blends.size > 0 ? [{ blends, layers: positions.map((position) => ({ position, width })) }] : [];
  });
  const replaced = new Map(blended.flatMap(({ blends }) => [...blends]));
  const [inner] = replaceNodes([root], replaced);
  const cuts = [...planes.map((jump) => cutAt(jump, line)), ...(isPeriodic ? seamOf(found[0].lines[0][0], line) : [])];
  const spreads = cuts.map((cut) => spreadAt(inner, cut, line, scales));
  const smooth = add(inner, ...spreads.map(({ term }) => term));
  return {
    smooth,
    replaced: cuts.length > 0 ? replaced.set(...withoutFactor(root, smooth)) : replaced,
    layers: [
      ...blended.flatMap(({ layers }) => layers),
      ...planes.map((jump, k) => ({ position: positionOf(jump), width: spreads[k].width })),
    ],
    isPartial: rest.some(
      ({ lines, induced }) =>
        induced.length > 0 && !lines.flat().every((jump) => planes.some((plane) => isAt(plane, jump))),
    ),
  };
}

/** A constant factor merges with others, so a graph is recognised elsewhere only without it. */
function withoutFactor(root: Node, smooth: Node): [Node, Node] {
  const [factor, rest] = splitFactor(root);
  return [rest, div(smooth, factor)];
}
