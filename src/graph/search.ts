/** Branch and bound: a search of a box that no narrow feature escapes, since only what the bounds rule out is dropped. */
import { boundsOf, type Interval, middleOf, pointBox } from "./interval.ts";
import type { Node } from "./node.ts";
import { topologicalOrder } from "./walk.ts";

/** A search gives up after so many boxes, or operations on them. */
const MOST_BOXES = 2000;
const MOST_OPERATIONS = 1e6;
/** A double has no more digits. */
const MOST_HALVINGS = 53;

interface Candidate {
  readonly box: readonly Interval[];
  readonly upper: number;
  readonly depth: number;
}

/** Values of the variables at which the graph is positive, whatever its other leaves are. */
export function findPositive(root: Node, variables: readonly Node[], whole: readonly Interval[]): number[] | undefined {
  const bounds = boundsOf([root], variables);
  const nodes = new Set(topologicalOrder([root]));
  const sides = [...variables.keys()].filter((k) => nodes.has(variables[k]) && whole[k][0] < whole[k][1]);
  const open: Candidate[] = [];
  const consider = (box: readonly Interval[], depth: number): void => {
    const [[, upper]] = bounds(box);
    if (upper > 0) open.push({ box, upper, depth });
  };
  consider(whole, 0);
  for (let left = Math.min(MOST_BOXES, MOST_OPERATIONS / nodes.size); left > 0 && open.length > 0; left--) {
    const best = open.reduce((most, { upper }, k) => (upper > open[most].upper ? k : most), 0);
    const [{ box, depth }] = open.splice(best, 1);
    const middle = box.map(middleOf);
    if (bounds(pointBox(middle))[0][0] > 0) return middle;
    if (depth >= MOST_HALVINGS * sides.length) continue;
    const side = sides[depth % sides.length];
    consider(box.with(side, [box[side][0], middle[side]]), depth + 1);
    consider(box.with(side, [middle[side], box[side][1]]), depth + 1);
  }
  return undefined;
}
