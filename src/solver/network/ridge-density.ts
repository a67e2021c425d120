/**
 * A density whose logarithm is a quadratic plus ridge units, so that independent directions add up where a mixture
 * needs their product. Both are functions of z = whitening·(x − centre), in which the density is standard. θ holds the
 * quadratic, then the units, and then what is set and not fitted: that frame, and a fence round the samples (`ridge-fence.ts`).
 */
import { inverse, Matrix } from "ml-matrix";
import { add, ZERO } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { Layout } from "./layout.ts";
import { type Quadratic, quadratic, type RidgeUnits, ridgeUnits } from "./ridge.ts";

/** An affine map from (z, 1) to (x, 1). */
export type Frame = Matrix;

export interface Ridge {
  readonly coefficient: number;
  readonly bias: number;
  readonly weights: Float64Array;
  /** Of w·z + b over the samples. */
  readonly range: readonly [number, number];
}

/** A unit that adds nothing yet. */
export const idleRidge = (bias: number, weights: Float64Array): Ridge => ({
  coefficient: 0,
  bias,
  weights,
  range: [-1, 1],
});

/** What θ holds. */
export interface LogDensity {
  /** The constant, the gradient at z = 0, and the lower triangle of the Hessian. */
  readonly quadratic: Float64Array;
  readonly units: readonly Ridge[];
  /** The map from (x, 1) to (z, 1). */
  readonly whitening: Matrix;
  /** Bounds on |z| over the samples, and on log u. */
  readonly radius: number;
  readonly ceiling: number;
  readonly mass: number;
}

export const quadraticSize = (d: number): number => ((d + 1) * (d + 2)) / 2;
export const fittedSize = (d: number, units: number): number => quadraticSize(d) + units * (d + 2);
export const unitCount = (d: number, theta: Float64Array): number =>
  (theta.length - quadraticSize(d) - d * (d + 1) - 3) / (d + 4);

export function pack({ quadratic, units, whitening, radius, ceiling, mass }: LogDensity): Float64Array {
  const rows = whitening.to2DArray().slice(0, -1);
  return Float64Array.from([
    ...quadratic,
    ...units.map(({ coefficient }) => coefficient),
    ...units.map(({ bias }) => bias),
    ...rows.flatMap((_, i) => units.map(({ weights }) => weights[i])),
    ...rows.flat(),
    radius,
    ceiling,
    mass,
    ...[0, 1].flatMap((end) => units.map(({ range }) => range[end])),
  ]);
}

export function unpack(d: number, theta: Float64Array): LogDensity {
  const [count, first] = [unitCount(d, theta), quadraticSize(d)];
  const at = (block: number, k: number): number => theta[first + block * count + k];
  const fence = fittedSize(d, count) + d * (d + 1);
  const [radius, ceiling, mass, ...ends] = theta.subarray(fence);
  const rows = [...theta.subarray(fittedSize(d, count), fence), ...Array<number>(d).fill(0), 1];
  return {
    quadratic: theta.slice(0, first),
    units: Array.from({ length: count }, (_, k) => ({
      coefficient: at(0, k),
      bias: at(1, k),
      weights: Float64Array.from({ length: d }, (_, i) => at(2 + i, k)),
      range: [ends[k], ends[count + k]],
    })),
    whitening: Matrix.from1DArray(d + 1, d + 1, rows),
    radius,
    ceiling,
    mass,
  };
}

/** θ of the density times exp(`logFactor`). */
export const scaled = (theta: Float64Array, logFactor: number): Float64Array => theta.with(0, theta[0] + logFactor);

export const frameOf = ({ whitening }: LogDensity): Frame => inverse(whitening);

/** log u as a function of z, with the fitted part of θ declared in `layout`. */
export interface Exponent {
  readonly layout: Layout;
  readonly quadratic: Quadratic;
  readonly units?: RidgeUnits;
  readonly value: Node;
}

export function exponent(z: readonly Node[], count: number): Exponent {
  const layout = new Layout();
  const smooth = quadratic(layout, z);
  const units = count > 0 ? ridgeUnits(layout, z, { name: "unit", size: count }) : undefined;
  return { layout, quadratic: smooth, units, value: add(smooth.value, units?.value ?? ZERO) };
}
