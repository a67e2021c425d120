/** Where a problem's data switch, or vary on a narrow scale. It is read from the expressions: no sample need hit it. */
import { div, locate } from "../../graph/build.ts";
import type { Interval } from "../../graph/interval.ts";
import type { Node } from "../../graph/node.ts";
import { topologicalOrder } from "../../graph/walk.ts";
import type { Bounds } from "../domain/box.ts";
import { isWall } from "../domain/face.ts";
import type { Problem } from "../problem.ts";
import { boxOf, statedGraphs, variablesOf } from "../stated.ts";
import { type Line, type Partition, partition } from "./bisect.ts";
import { isSquare, leavesOf, switchesIn } from "./switches.ts";

export interface Features {
  /** Jumps and kinks, in order. The data have their old form at the first number, and their new one at the second. */
  readonly switches: readonly Interval[];
  /** Short stretches, on each of which a pulse, a front or a detail of a table is about a cubic. They may overlap. */
  readonly narrow: readonly Interval[];
  /** The shortest of those that meet a box in time and space, if their pulse or front is there at all. Else infinite. */
  narrowestIn(box: readonly Interval[]): number;
  /** The starts of the switches and the ends of the stretches, rising, and strictly within the range. */
  readonly breakpoints: readonly number[];
}

/** Where to look. Default: the domain, and the whole span of the clock. */
export interface Window {
  readonly bounds?: Bounds;
  readonly span?: Interval;
}

/** Any rule that is at all accurate has several points on a longer share of the range. */
const NARROW = 1 / 16;

/** These can be flat but for a narrow part. Sines cannot: what oscillates does so in plain sight. */
const LOCALISING: ReadonlySet<Node["op"]> = new Set([
  "exp",
  "tanh",
  "sech",
  "erf",
  "atan",
  "log",
  "sqrt",
  "pow",
  "cosh",
  "sinh",
  "tan",
]);

/** Of the right-hand sides, the boundary data and the starts, along a coordinate or in the run's clock. */
export function featuresOf(problem: Problem, axis: number | "t", window: Window = {}): Features {
  const { dimension, domain, time } = problem;
  const variables = variablesOf(dimension);
  const along = axis === "t" ? 0 : 1 + axis;
  const whole = boxOf(window.span ?? [time.start, time.end], dimension, window.bounds ?? domain.bounds);
  const parts = statedGraphs(axis === "t" ? problem : withoutShape(problem), whole).map(({ roots, box }) =>
    featuresAlong(roots, { variables, box, along }),
  );
  const narrow = distinct(parts.flatMap((part) => part.narrow));
  const [lower, upper] = whole[along];
  // Two formulas for one switch round differently, and would leave a sliver between them.
  const switches: Interval[] = [];
  for (const [before, after] of distinct(parts.flatMap((part) => part.switches))) {
    const last = switches.at(-1);
    if (last && (before <= last[1] || isClose(before, last[1])))
      switches[switches.length - 1] = [last[0], Math.max(last[1], after)];
    else switches.push([before, after]);
  }
  const ends = [...switches.map(([before]) => before), ...narrow.flat()].sort((a, b) => a - b);
  const breakpoints = ends.filter(
    (end, k) => !isClose(end, ends[k - 1] ?? lower) && !isClose(end, lower) && !isClose(end, upper),
  );
  const narrowestIn = (box: readonly Interval[]): number => Math.min(...parts.map((part) => part.narrowestIn(box)));
  return { switches, narrow, narrowestIn, breakpoints };

  function isClose(a: number, b: number): boolean {
    return Math.abs(a - b) <= Math.max(1e-13 * Math.abs(a), 1e-24 * (upper - lower));
  }
}

/** A shape's formula, and the conditions on its surface, count on that surface alone. Their poles elsewhere are no features. */
const withoutShape = (problem: Problem): Problem => ({
  ...problem,
  domain: { ...problem.domain, inside: undefined },
  conditions: problem.conditions.filter(({ face }) => isWall(face)),
});

export function featuresAlong(roots: readonly Node[], line: Line): Omit<Features, "breakpoints"> {
  const [lower, upper] = line.box[line.along];
  const varies = (node: Node): boolean => {
    const leaves = leavesOf(node);
    return (
      lower < upper &&
      leaves.includes(line.variables[line.along]) &&
      leaves.every((leaf) => line.variables.includes(leaf))
    );
  };
  const follow = (nodes: readonly Node[], isStaircase: boolean): Partition[] =>
    [...new Set(nodes)].filter(varies).map((node) => partition(node, line, isStaircase));
  const nodes = topologicalOrder(roots);
  // Each part is followed alone, on its own scale, so that a large background hides nothing.
  const smooth = follow(nodes.flatMap(localisingPart), false);
  const stairs = follow(
    switchesIn(roots).map(({ indicator }) => indicator),
    true,
  );
  const outlines = follow(
    nodes.flatMap((node) => (node.op === "locate" ? locate(node.table.outline ?? node.table, node.args[0]) : [])),
    true,
  );
  const details = outlines.flatMap(({ breaks }) => {
    const corners = [lower, ...breaks.map(([before]) => before), upper];
    return corners.slice(1).map((end, k): Interval => [corners[k], end]);
  });
  const sources = [...smooth, { pieces: details, variesIn: () => true }].map(({ pieces, variesIn }) => ({
    pieces: pieces.filter(([from, to]) => to - from < NARROW * (upper - lower)),
    variesIn,
  }));
  return {
    switches: [...stairs, ...smooth].flatMap(({ breaks }) => breaks),
    narrow: sources.flatMap(({ pieces }) => pieces),
    narrowestIn: (box) => narrowestIn(sources, line, box),
  };
}

function narrowestIn(
  sources: readonly Pick<Partition, "pieces" | "variesIn">[],
  line: Line,
  box: readonly Interval[],
): number {
  const [lower, upper] = box[line.along];
  // A start or a wall's data are stated at one time or place, and act beyond it.
  const seen = line.box.map((side, i) => (side[0] === side[1] ? side : box[i]));
  let least = Number.POSITIVE_INFINITY;
  for (const { pieces, variesIn } of sources) {
    const own = pieces.reduce(
      (own, [from, to]) => (to > lower && from < upper ? Math.min(own, to - from) : own),
      least,
    );
    if (own < least && variesIn(seen)) least = own;
  }
  return least;
}

function localisingPart(node: Node): Node[] {
  if (node.op === "div") return isOfTable(node.args[1]) ? [] : [div(1, node.args[1])];
  return LOCALISING.has(node.op) || squarings(node) >= 4 ? [node] : [];
}

/** The width of a table's interval. */
const isOfTable = ({ args }: Node): boolean => args.some(({ op }) => op === "entry");

/** A whole power is a chain of squares, some of them times the base. */
function squarings(node: Node): number {
  if (isSquare(node)) return 1 + squarings(node.args[0]);
  return node.op === "mul" ? Math.max(...node.args.map((arg) => (isSquare(arg) ? squarings(arg) : 0))) : 0;
}

function distinct(intervals: readonly Interval[]): Interval[] {
  return [...new Map(intervals.map((interval) => [String(interval), interval])).values()].sort((a, b) => a[0] - b[0]);
}
