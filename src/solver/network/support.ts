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

  /** Those of the units that are within `reach` standard deviations of a box. */
  near(units: readonly number[], box: Bounds, reach: number): number[] {
    return within(units, this.squaredDistances(units, box), reach * reach);
  }

  /** For each unit, a lower bound on z² over a box, where the unit is exp(−z²/2) of its peak. */
  squaredDistances(units: readonly number[], { lower, upper }: Bounds): Float64Array {
    const totals = new Float64Array(units.length);
    for (let i = 0; i < this.dimension; i++) this.addAxis(totals, units, i, lower[i], upper[i], this.periods[i] ?? 0);
    return totals;
  }

  private addAxis(
    totals: Float64Array,
    units: readonly number[],
    axis: number,
    from: number,
    to: number,
    period: number,
  ): void {
    const middle = (from + to) / 2;
    for (let k = 0; k < units.length; k++) {
      const at = units[k] * this.dimension + axis;
      const gap = Math.abs(nearestImage(this.centres[at] - middle, period)) - (to - middle);
      if (gap <= 0) continue;
      const z = (period ? (period / Math.PI) * Math.sin((Math.PI * gap) / period) : gap) / this.extents[at];
      totals[k] = this.diagonal ? totals[k] + z * z : Math.max(totals[k], z * z);
    }
  }

  /** Whether a point is within a standard deviation of a unit, by the measure of `squaredDistances`. */
  covers(unit: number, points: readonly Float64Array[], point: number): boolean {
    let total = 0;
    for (let i = 0, at = unit * this.dimension; i < this.dimension; i++, at++) {
      const z = nearestImage(this.centres[at] - points[i][point], this.periods[i]) / this.extents[at];
      total = this.diagonal ? total + z * z : Math.max(total, z * z);
    }
    return total <= 1;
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

/** A unit whose distance is not a number stays, and shows in the values. */
export function within(units: readonly number[], distances: Float64Array, most: number): number[] {
  const found: number[] = [];
  for (let k = 0; k < units.length; k++) if (!(distances[k] > most)) found.push(units[k]);
  return found;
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
