/** Boxes, and point sets that fill them. */
import type { Random } from "../../maths/random.ts";

export interface Bounds {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

export const sidesOf = ({ lower, upper }: Bounds): number[] => lower.map((bound, i) => upper[i] - bound);

/** Steps of the Kronecker lattices that stay even for any count: from the golden ratio and the plastic number. */
const LATTICE_STEPS: readonly (readonly number[])[] = [
  [],
  [0.6180339887498949],
  [0.7548776662466927, 0.5698402909980532],
];

function stretch(unit: Float64Array[], { lower, upper }: Bounds): Float64Array[] {
  unit.forEach((values, i) => {
    const [start, length] = [lower[i], upper[i] - lower[i]];
    for (let s = 0; s < values.length; s++) values[s] = start + length * values[s];
  });
  return unit;
}

export const isLattice = ({ lower }: Bounds): boolean => lower.length <= LATTICE_STEPS.length;

/** Each point is uniform. Up to three dimensions they form a randomly shifted lattice, which leaves no gaps. */
export function uniformPoints(box: Bounds, count: number, random: Random): Float64Array[] {
  const steps = LATTICE_STEPS[box.lower.length - 1];
  const shiftedMultiples = (step: number): Float64Array => {
    const values = new Float64Array(count);
    const shift = random.uniform();
    for (let s = 0; s < count; s++) {
      const value = shift + s * step;
      values[s] = value - Math.floor(value);
    }
    return values;
  };
  return stretch(
    steps ? [1 / count, ...steps].map(shiftedMultiples) : box.lower.map(() => random.uniforms(count)),
    box,
  );
}

/** The most points per side that a tensor grid of at most `count` points can have. */
export const gridSide = (count: number, dimension: number): number => Math.floor(count ** (1 / dimension) + 1e-9);

/** The midpoints of a tensor grid's cells. */
export function gridPoints(box: Bounds, side: number): Float64Array[] {
  const length = side ** box.lower.length;
  const along = (i: number): Float64Array =>
    Float64Array.from({ length }, (_, s) => ((Math.floor(s / side ** i) % side) + 0.5) / side);
  return stretch(
    box.lower.map((_, i) => along(i)),
    box,
  );
}
