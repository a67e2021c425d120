/** Where local units are felt. */
import { isDiagonal, type Mixture } from "../../maths/mixture.ts";
import { invertLower } from "../../maths/triangular.ts";
import type { Bounds } from "../../problem/domain/box.ts";
import type { Domain } from "../../problem/domain/domain.ts";
import { deviations, nearestImage } from "./bumps.ts";

/** Arrays hold one entry for each unit and axis. */
export class Support {
  readonly count: number;
  readonly dimension: number;
  readonly centres: Float64Array;
  /** The standard deviation of a unit's shadow on the axis. */
  readonly extents: Float64Array;
  /** That of a cut through it along the axis, which is less if the unit is oblique. */
  readonly widths: Float64Array;
  private readonly periods: Domain["periods"];
  private readonly diagonal: boolean;

  constructor(bumps: Mixture, { periods }: Domain) {
    const d = periods.length;
    [this.count, this.dimension, this.periods] = [bumps.length, d, periods];
    this.diagonal = bumps.every(isDiagonal);
    [this.centres, this.extents, this.widths] = [0, 1, 2].map(() => new Float64Array(bumps.length * d));
    bumps.forEach((bump, k) => {
      this.centres.set(bump.mean, k * d);
      this.extents.set(this.diagonal ? bump.root : deviations(bump), k * d);
      this.widths.set(this.diagonal ? bump.root : cutWidths(bump.root, d), k * d);
    });
  }

  /** How far a unit's centre is from a box along one axis. */
  gap(unit: number, axis: number, { lower, upper }: Bounds): number {
    const middle = (lower[axis] + upper[axis]) / 2;
    const offset = nearestImage(this.centres[unit * this.dimension + axis] - middle, this.periods[axis]);
    return Math.max(0, Math.abs(offset) - (upper[axis] - middle));
  }

  /** A lower bound on z², where the unit is exp(−z²/2) of its peak, over a box. */
  squaredDistance(unit: number, box: Bounds): number {
    let total = 0;
    for (let i = 0; i < this.dimension; i++) {
      const [gap, period] = [this.gap(unit, i, box), this.periods[i]];
      const chord = period && gap > 0 ? (period / Math.PI) * Math.sin((Math.PI * gap) / period) : gap;
      const square = (chord / this.extents[unit * this.dimension + i]) ** 2;
      total = this.diagonal ? total + square : Math.max(total, square);
    }
    return total;
  }

  /** The box that holds every unit out to `reach` standard deviations. */
  bounds(reach: number): Bounds {
    const edge = (side: number): number[] =>
      this.periods.map((_, i) => {
        let farthest = Number.NEGATIVE_INFINITY;
        for (let at = i; at < this.centres.length; at += this.dimension) {
          farthest = Math.max(farthest, side * this.centres[at] + reach * this.extents[at]);
        }
        return side * farthest;
      });
    return { lower: edge(-1), upper: edge(1) };
  }
}

function cutWidths(root: Float64Array, d: number): number[] {
  const whitening = invertLower(root, d);
  return Array.from({ length: d }, (_, j) => {
    let precision = 0;
    for (let i = j; i < d; i++) precision += whitening[i * d + j] ** 2;
    return precision ** -0.5;
  });
}

/** The distance, in standard deviations, beyond which a unit is below this share of its peak. */
export const reachFor = (share: number): number => Math.sqrt(-2 * Math.log(share));
