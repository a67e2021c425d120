/** Circular functions from plain arithmetic: WebGPU promises only 11 bits of a sine, and 12 of an arctangent. */
import type { Program } from "./program.ts";
import type { Value } from "./value.ts";

/** π in three parts. The first two have so few bits that their multiples are exact. */
const PI_PARTS = [201 / 64, 2029 / 2 ** 21, Math.PI - 201 / 64 - 2029 / 2 ** 21];

/** Taylor's series of (sin r − r)/r³ in r², highest term first. It reaches float32's precision for |r| ≤ π/2. */
const SINE_SERIES = [1 / 6227020800, -1 / 39916800, 1 / 362880, -1 / 5040, 1 / 120, -1 / 6];

/** sin(x + shift·π), for a shift of 0 or 1/2. */
function shiftedSine(p: Program, x: Value, shift: number): Value {
  const halfTurns = p.map("floor", p.add(p.mul(x, 1 / Math.PI), 0.5 + shift));
  const multiple = shift === 0 ? halfTurns : p.sub(halfTurns, shift);
  // The clip keeps the result bounded where x is too large to have a meaningful sine.
  const r = p.clip(
    PI_PARTS.reduce((rest, part) => p.sub(rest, p.mul(multiple, part)), x),
    1.6,
  );
  const square = p.map("square", r);
  const series = SINE_SERIES.slice(1).reduce((total, c) => p.add(p.mul(total, square), c), p.filled(SINE_SERIES[0]));
  const sine = p.add(r, p.mul(p.mul(r, square), series));
  const half = p.mul(halfTurns, 0.5);
  return p.mul(sine, p.sub(1, p.mul(p.sub(half, p.map("floor", half)), 4)));
}

export const sin = (p: Program, x: Value): Value => shiftedSine(p, x, 0);
export const cos = (p: Program, x: Value): Value => shiftedSine(p, x, 0.5);

/** The device's own arctangent, corrected by the tangent of its error. */
export function atan(p: Program, operand: Value): Value {
  const y = p.map("atan", operand);
  const x = p.clip(operand, 1e9);
  const [s, c] = [sin(p, y), cos(p, y)];
  return p.sub(y, p.div(p.sub(s, p.mul(x, c)), p.add(c, p.mul(x, s))));
}
