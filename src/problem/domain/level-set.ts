/** Uniform points where a function is positive within a box, however small a share of the box that is. */
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import type { Random } from "../../maths/random.ts";
import { type Bounds, isLattice, uniformPoints } from "./box.ts";

export interface LevelSet {
  /** Of the box's volume. */
  readonly share: number;
  /** The relative standard error of that; next to none where a lattice measured it. */
  readonly error: number;
  sample(count: number, random: Random): Float64Array[];
}

/** Coordinates in the first look at the box. */
const SURVEY = 2 ** 19;
/** Below this share, a random walk costs fewer evaluations for each point than rejection does. */
const LEAST_SHARE_FOR_REJECTION = 0.04;
const WALKERS = 8192;
const WALK_STEPS = 20;
/** The share that each stage of subset simulation keeps, and the most stages: down to 1e-28 of the box. */
const [KEPT, STAGES] = [0.2, 40];

export const valuesAt = (node: Node, points: Points): Float64Array =>
  interpret([node], { count: points[0].length, columns: coordinateColumns(points) })[0];

export const pointsAt = (points: Points, indices: readonly number[]): Float64Array[] =>
  points.map((x) => {
    const picked = new Float64Array(indices.length);
    for (let k = 0; k < picked.length; k++) picked[k] = x[indices[k]];
    return picked;
  });

export function indicesWhere(values: Float64Array, holds: (value: number) => boolean): number[] {
  const indices: number[] = [];
  for (let s = 0; s < values.length; s++) if (holds(values[s])) indices.push(s);
  return indices;
}

/**
 * Undefined if no point is found. A small set is reached through ever higher levels of the function, and its share is
 * the product of theirs (subset simulation: Au and Beck, 2001).
 */
export function findLevelSet(level: Node, box: Bounds, random: Random): LevelSet | undefined {
  let points = uniformPoints(box, Math.max(WALKERS, Math.floor(SURVEY / box.lower.length)), random);
  for (let stage = 0, share = 1, variance = 0; stage < STAGES; stage++) {
    const values = valuesAt(level, points);
    const ranked = values.map((value) => (Number.isNaN(value) ? Number.NEGATIVE_INFINITY : value)).sort();
    const threshold = Math.min(0, ranked[Math.floor((1 - KEPT) * ranked.length)]);
    const positive = indicesWhere(values, (value) => value > 0).length / values.length;
    if (stage === 0 && positive >= LEAST_SHARE_FOR_REJECTION) {
      const error = isLattice(box) ? 0 : Math.sqrt((1 / positive - 1) / values.length);
      return { share: positive, error, sample: byRejection(level, box, positive) };
    }
    const kept = indicesWhere(values, (value) => value > threshold);
    if (kept.length === 0) return undefined;
    share *= kept.length / values.length;
    variance += 1 / kept.length - 1 / values.length;
    const walkers = walk(level, threshold, box, spread(pointsAt(points, kept), WALKERS, 0), random);
    if (threshold === 0) {
      return {
        share,
        error: Math.sqrt(variance),
        sample: (count, draw) => walk(level, 0, box, spread(walkers, count, draw.uniform()), draw),
      };
    }
    points = walkers;
  }
  return undefined;
}

/** Few points are to spare, because dropping some leaves gaps in the lattice. */
function byRejection(level: Node, box: Bounds, share: number): LevelSet["sample"] {
  return (count, random) => {
    for (let drawn = Math.ceil(count / share); ; ) {
      const points = uniformPoints(box, drawn, random);
      const kept = indicesWhere(valuesAt(level, points), (value) => value > 0);
      if (kept.length >= count) return spread(pointsAt(points, kept), count, random.uniform());
      drawn += Math.ceil((count - kept.length) / share);
    }
  };
}

/** `count` of the points, at even strides through them. */
function spread(points: Points, count: number, offset: number): Float64Array[] {
  const stride = points[0].length / count;
  return pointsAt(
    points,
    Array.from({ length: count }, (_, s) => Math.floor((s + offset) * stride)),
  );
}

/** Metropolis steps, in place, which keep points uniform above the threshold. Each coordinate moves at least twice. */
function walk(level: Node, threshold: number, box: Bounds, points: Float64Array[], random: Random): Float64Array[] {
  const groups = Math.min(points.length, WALK_STEPS / 2);
  const scales = points.map((x) => (2 * deviationOf(x)) / Math.sqrt(points.length / groups));
  for (let step = 0; step < WALK_STEPS; step++) {
    const proposal = points.map((x, i) => {
      if (i % groups !== step % groups) return x;
      return x.map((value) => {
        const moved = value + scales[i] * random.normal();
        return moved > box.lower[i] && moved < box.upper[i] ? moved : value;
      });
    });
    const accepted = indicesWhere(valuesAt(level, proposal), (value) => value > threshold);
    for (let i = step % groups; i < points.length; i += groups) for (const s of accepted) points[i][s] = proposal[i][s];
  }
  return points;
}

function deviationOf(x: Float64Array): number {
  const mean = x.reduce((sum, value) => sum + value, 0) / x.length;
  return Math.sqrt(x.reduce((sum, value) => sum + (value - mean) ** 2, 0) / x.length);
}
