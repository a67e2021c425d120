/**
 * No sample says what a log-ridge network does beyond them all, where its exponential could raise a hill of any height.
 * So log u is cut off by a roof, which is level above the samples and falls away outside them: steeply past their range
 * along each unit, and like a normal law past their radius. A density that goes on falling does not touch it.
 */
import { add, div, max, mul, square, sub, sum, ZERO } from "../../graph/build.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { rangeOf } from "../../maths/sample-statistics.ts";
import type { Exponent, LogDensity, Ridge } from "./ridge-density.ts";
import { project } from "./ridge-directions.ts";

/** The roof has fallen by 1 this share of a unit's range outside it: a fifth of a standard deviation, for a normal law. */
const EAVES = 0.025;

export function squaredLengths(z: Points): Float64Array {
  const squares = new Float64Array(z[0].length);
  for (const x of z) for (let s = 0; s < x.length; s++) squares[s] += x[s] * x[s];
  return squares;
}

/** With the fence round these samples, at which log u is `logs`. */
export function fenced(density: LogDensity, z: Points, logs: Float64Array): LogDensity {
  const a = new Float64Array(logs.length);
  return {
    ...density,
    units: density.units.map((unit) => ({ ...unit, range: rangeOf(project(a, z, unit.weights, unit.bias)) })),
    radius: Math.sqrt(rangeOf(squaredLengths(z))[1]),
    // The more dimensions, the farther the nearest sample stays from the peak.
    ceiling: rangeOf(logs)[1] + 1 + z.length / 3,
  };
}

/** `visit` sees each unit's w·z + b, which the roof needs anyway. */
export function roofValues(
  { units, radius, ceiling }: LogDensity,
  z: Points,
  visit?: (unit: Ridge, a: Float64Array) => void,
): Float64Array {
  const roof = squaredLengths(z);
  for (let s = 0; s < roof.length; s++) roof[s] = ceiling - 0.5 * Math.max(0, roof[s] - radius ** 2);
  const a = new Float64Array(roof.length);
  for (const unit of units) {
    project(a, z, unit.weights, unit.bias);
    lowerOutside(roof, a, ...unit.range);
    visit?.(unit, a);
  }
  return roof;
}

function lowerOutside(roof: Float64Array, a: Float64Array, lowest: number, highest: number): void {
  const [middle, half] = [(lowest + highest) / 2, (highest - lowest) / 2];
  for (let s = 0; s < a.length; s++) {
    const outside = Math.abs(a[s] - middle) - half;
    if (outside > 0) roof[s] -= (outside / (2 * EAVES * half)) ** 2;
  }
}

/** The same as a graph. It declares the last entries of θ. */
export function roofGraph({ layout, units }: Exponent, z: readonly Node[]): Node {
  const [radius, ceiling] = ["radius", "ceiling", "mass"].map((name) => layout.declare(name, "fence", []).leaf);
  const roof = sub(ceiling, mul(0.5, max(sub(add(...z.map(square)), square(radius)), ZERO)));
  if (!units) return roof;
  const { axes } = units.coefficients;
  const [lowest, highest] = ["lowest", "highest"].map((name) => layout.declare(name, "fence", axes).leaf);
  const outside = max(max(sub(lowest, units.argument), sub(units.argument, highest)), ZERO);
  return sub(roof, sum(axes[0], square(div(outside, mul(EAVES, sub(highest, lowest))))));
}
