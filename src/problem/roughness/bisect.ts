/**
 * Follows a graph along one variable, halving until five samples tell all that interval arithmetic knows of a piece.
 * The other variables range over their intervals, so what is followed is the graph's lower and upper envelope.
 */
import { boundsOf, type Interval, middleOf } from "../../graph/interval.ts";
import type { Node } from "../../graph/node.ts";
import { EVERYWHERE } from "../stated.ts";

export interface Line {
  readonly variables: readonly Node[];
  readonly box: readonly Interval[];
  /** The index of the variable to follow. */
  readonly along: number;
}

export interface Partition {
  /** Where the graph changes abruptly, each bracketed as closely as the arithmetic or the budget allows. */
  readonly breaks: Interval[];
  /** Where it varies, in pieces on which it is about a cubic. */
  readonly pieces: Interval[];
  /** Otherwise there was too much to follow. */
  readonly isComplete: boolean;
  /** Whether it may vary by enough to be followed, within a part of the line's box. */
  variesIn(box: readonly Interval[]): boolean;
}

/** Shares of the graph's whole variation: what may hide between samples, and what is too little to follow. */
const HIDDEN = 0.05;
const FLAT = 1e-6;
/** Of a piece's variation, the most that may lie between two samples. A parabola has up to 7/16 there. */
const STEEPEST = 0.6;
const MOST_PIECES = 100_000;
/** Pieces of one length that may be rough at once, before the whole line is given up for a part of it. */
const MOST_ABREAST = 200;
const MOST_HALVINGS = 100;

interface Piece {
  readonly span: Interval;
  readonly samples: readonly Interval[];
  bound: Interval;
  halves?: readonly Piece[];
}

/** For a staircase, every change is a break. What repeats all along the whole line is followed about 0, as far as it can be. */
export function partition(root: Node, line: Line, isStaircase: boolean): Partition {
  if (line.box[line.along] !== EVERYWHERE) return bisect(root, line, isStaircase, Number.POSITIVE_INFINITY);
  for (let reach = EVERYWHERE[1]; ; reach /= 16) {
    const found = bisect(root, { ...line, box: line.box.with(line.along, [-reach, reach]) }, isStaircase, MOST_ABREAST);
    if (found.isComplete || reach < 1 / EVERYWHERE[1]) return found;
  }
}

function bisect(root: Node, { variables, box, along }: Line, isStaircase: boolean, mostAbreast: number): Partition {
  const bounds = boundsOf([root], variables);
  const over = (span: Interval): Interval => bounds(box.with(along, span))[0];
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  const at = (position: number): Interval => {
    const sample = over([position, position]);
    for (const value of sample.filter(Number.isFinite)) [least, most] = [Math.min(least, value), Math.max(most, value)];
    return sample;
  };
  const pieceOf = (span: Interval, [first, middle, last]: readonly Interval[]): Piece => {
    const [left, right] = halvesOf(span).map((half) => at(middleOf(half)));
    return { span, samples: [first, left, middle, right, last], bound: over(span) };
  };
  const size = (): number => (isStaircase ? 0 : Math.max(most - least, 1e-9 * Math.abs(most), 0));

  const whole = pieceOf(box[along], [box[along][0], middleOf(box[along]), box[along][1]].map(at));
  // Level by level, since the graph's size is learnt on the way.
  let [level, count, isComplete] = [[whole], 0, true];
  for (let depth = 0; depth < MOST_HALVINGS; depth++) {
    const rough = level.filter((piece) => !isResolved(piece, size()) && isDivisible(piece.span));
    count += 2 * rough.length;
    isComplete = count <= MOST_PIECES && rough.length <= mostAbreast;
    if (!isComplete) break;
    for (const piece of rough)
      piece.halves = halvesOf(piece.span).map((half, k) => pieceOf(half, piece.samples.slice(2 * k)));
    level = rough.flatMap(({ halves }) => halves ?? []);
  }
  // Where the bounds stay loose on pieces this short, the samples have the last word.
  if (!isComplete) for (const piece of level) piece.bound = hullOf(piece.samples);
  tighten(whole);
  const variesIn = (part: readonly Interval[]): boolean => !(variationOf(bounds(part)[0]) <= FLAT * size());
  const found: Partition = { breaks: [], pieces: [], isComplete, variesIn };
  collect(whole, size(), found);
  return found;
}

function halvesOf(span: Interval): Interval[] {
  const middle = middleOf(span);
  return [
    [span[0], middle],
    [middle, span[1]],
  ];
}

const isDivisible = ([lower, upper]: Interval): boolean => upper - lower > 8 * Number.EPSILON * Math.max(-lower, upper);

/** Both as upper envelopes, and without one that is infinite throughout. */
function envelopes({ samples, bound }: Piece): { values: number[]; ceiling: number }[] {
  const sides = [-1, 1].map((sign, side) => ({
    values: samples.map((sample) => sign * sample[side]),
    ceiling: sign * bound[side],
  }));
  return sides.filter(({ values }) => values.some(Number.isFinite));
}

const variationOf = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);

function isResolved(piece: Piece, size: number): boolean {
  return envelopes(piece).every(({ values, ceiling }) => {
    const variation = variationOf(values);
    const steepest = Math.max(...values.slice(1).map((value, k) => Math.abs(value - values[k])));
    const isEven = size > 0 && Number.isFinite(variation) && steepest <= STEEPEST * variation;
    return ceiling - Math.max(...values) <= HIDDEN * size && (variation <= FLAT * size || isEven);
  });
}

const hullOf = (intervals: readonly Interval[]): Interval => [
  Math.min(...intervals.map(([lower]) => lower)),
  Math.max(...intervals.map(([, upper]) => upper)),
];

/** Interval bounds are loose on long pieces. Those of the halves may show that a piece needed no halving. */
function tighten(piece: Piece): Interval {
  if (piece.halves) piece.bound = hullOf(piece.halves.map(tighten));
  return piece.bound;
}

function collect(piece: Piece, size: number, found: Partition): void {
  const { span, halves } = piece;
  const varies = envelopes(piece).some(({ values }) => variationOf(values) > FLAT * size);
  if (isResolved(piece, size)) {
    if (varies) found.pieces.push(span);
  } else if (halves) {
    for (const half of halves) collect(half, size, found);
  } else if (varies) {
    const joined = found.breaks.at(-1)?.[1] === span[0] ? found.breaks.pop() : undefined;
    found.breaks.push([joined?.[0] ?? span[0], span[1]]);
  }
}
