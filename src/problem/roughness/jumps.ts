/** Finds where a graph really jumps along one of its leaves. A switch need not be a jump: abs(u)*u has one in its slope. */
import { abs, constant, neg, sub, TIME } from "../../graph/build.ts";
import { boundsOf, type Interval, middleOf, pointBox } from "../../graph/interval.ts";
import type { Node } from "../../graph/node.ts";
import { findPositive } from "../../graph/search.ts";
import { replaceNodes, substitute } from "../../graph/walk.ts";
import { randomStream } from "../../maths/random.ts";
import { EVERYWHERE } from "../stated.ts";
import { type Line, partition } from "./bisect.ts";
import { leavesOf, type Switch, switchesIn } from "./switches.ts";

export interface Jump {
  /** A value for each of the line's variables. */
  readonly point: readonly number[];
  /** The distance along the line to the nearest other switch, or to an end. */
  readonly clearance: number;
}

const RANDOM_LINES = 4;
/** Distances from a switch, as shares of its clearance. Only at a jump does much more change across it than beside it. */
export const [NEAR, FAR] = [1e-9, 1e-6];

/** Values at a point that has been moved along the line. NaN counts as 0. */
export function valuesNear(
  roots: readonly Node[],
  { variables, along }: Line,
  point: readonly number[],
  offsets: readonly number[],
): number[][] {
  const bounds = boundsOf(roots, variables);
  return offsets.map((offset) =>
    bounds(pointBox(point.with(along, point[along] + offset))).map((bound) => middleOf(bound) || 0),
  );
}

export const sidesOf = (roots: readonly Node[], line: Line, { point, clearance }: Jump): number[][] =>
  valuesNear(roots, line, point, [-NEAR * clearance, NEAR * clearance]);

/** For each graph, whether it jumps there. */
export function jumping(roots: readonly Node[], line: Line, { point, clearance }: Jump): boolean[] {
  const offsets = [-NEAR, NEAR, -FAR, FAR].map((share) => share * clearance);
  const [before, after, farBefore, farAfter] = valuesNear(roots, line, point, offsets);
  return roots.map((_, k) => {
    const beside = Math.abs(farAfter[k] - after[k]) + Math.abs(farBefore[k] - before[k]);
    return Math.abs(after[k] - before[k]) > 10 * beside + 1e-12 * Math.abs(after[k]);
  });
}

/** Nearer places are one. Near 0, a place is only as exact as what it is the difference of, as in abs(x - 1) < 1. */
const resolutionAt = (position: number, side: Interval): number =>
  Math.max(1e-12 * Math.abs(position), (side === EVERYWHERE ? 1e-27 : 1e-14) * (side[1] - side[0]));

export class JumpFinder {
  private readonly root: Node;
  private readonly line: Line;
  private readonly switches: readonly Switch[];
  private readonly known = new Map<string, number[]>();

  /** The line has a variable for every leaf of the graph. */
  constructor(root: Node, line: Line) {
    this.root = root;
    this.line = line;
    this.switches = switchesIn([root]).filter(({ level }) => leavesOf(level).includes(line.variables[line.along]));
  }

  /** Those that one switch causes, on a few parallel lines: a list for each line that has any. */
  jumpsAt(source: Switch): Jump[][] {
    const { along, box } = this.line;
    const onLines = this.startsFor(source).map((start) => {
      const others = [...box[along], ...this.switches.flatMap((other) => this.crossings(other, start))];
      return this.crossings(source, start).flatMap((position) => {
        // Alone on the whole line, a switch has no length but its position.
        const longest = box[along] === EVERYWHERE ? 1e3 * Math.max(1, Math.abs(position)) : Number.POSITIVE_INFINITY;
        const sameness = resolutionAt(position, box[along]);
        const gaps = others.map((other) => Math.abs(other - position)).filter((gap) => gap > sameness);
        const jump = { point: start.with(along, position), clearance: gaps.reduce((a, b) => Math.min(a, b), longest) };
        return jumping([this.root], this.line, jump)[0] ? [jump] : [];
      });
    });
    return onLines.filter(({ length }) => length > 0);
  }

  /** Random points miss a small inclusion, so there are also points on each side of the switch, and where it matters. */
  private startsFor({ node, level, branches }: Switch): number[][] {
    const { variables, box } = this.line;
    const random = randomStream(0, "jumps");
    const draw = (side: Interval): number =>
      side === EVERYWHERE ? 0.5 + random.uniform() : side[0] + (side[1] - side[0]) * random.uniform();
    const drawn = Array.from({ length: RANDOM_LINES }, () => box.map(draw));
    const isUnknown = (leaf: Node): boolean => leaf.op !== "column" && leaf !== TIME;
    const unknowns = new Map(
      variables.flatMap((leaf, k) => (isUnknown(leaf) ? [[leaf, constant(drawn[0][k])] as const] : [])),
    );
    const [below, above] = branches.map((branch) => replaceNodes([this.root], new Map([[node, branch]]))[0]);
    const found = substitute([level, neg(level), abs(sub(above, below))], (leaf) => unknowns.get(leaf)).flatMap(
      (wanted) => {
        const point = findPositive(wanted, variables, box);
        const decided = leavesOf(wanted);
        return point ? [point.map((value, k) => (decided.includes(variables[k]) ? value : drawn[0][k]))] : [];
      },
    );
    return [...drawn, ...found];
  }

  /** Strictly within the line. */
  private crossings({ indicator }: Switch, start: readonly number[]): number[] {
    const { variables, box, along } = this.line;
    const leaves = leavesOf(indicator);
    const key = `${indicator.id} ${start.filter((_, k) => k !== along && leaves.includes(variables[k]))}`;
    const known = this.known.get(key);
    if (known) return known;
    const { breaks } = partition(indicator, { ...this.line, box: pointBox(start).with(along, box[along]) }, true);
    const positions = breaks
      .filter(([before, after]) => before > box[along][0] && after < box[along][1])
      .map(middleOf)
      .map((position) => (Math.abs(position) <= resolutionAt(0, box[along]) ? 0 : position))
      .filter((position, k, all) => k === 0 || position - all[k - 1] > resolutionAt(position, box[along]));
    this.known.set(key, positions);
    return positions;
  }
}
