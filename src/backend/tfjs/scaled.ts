/**
 * Arithmetic with float64's range on float32 tensors. A number is mantissa × exp(exponent), where the exponent is one
 * per sample, shared along the axes. Most values have none; a Gaussian has one, and so has the weight that makes up
 * for it. Exponents are whole numbers, so they add and cancel exactly.
 */
import type { Program } from "./program.ts";
import type { Value } from "./value.ts";

/** A sum of values times numbers, kept symbolic so that equal exponents are seen to be equal and cost nothing. */
export type Exponent = ReadonlyMap<Value, number>;

export interface Scaled {
  readonly mantissa: Value;
  readonly exponent: Exponent;
}

/** Exponents are multiples of this, so that numbers of ordinary size have exponent 0 and suffer no extra rounding. */
export const EXPONENT_STEP = 8;
/** Beyond float64's range; zero has the negative of it. */
export const LARGEST_EXPONENT = 2000;

export function scaled(mantissa: Value, exponent?: Value): Scaled {
  return { mantissa, exponent: new Map(exponent ? [[exponent, 1]] : []) };
}

/** a + factor·b */
export function addExponents(a: Exponent, factor: number, b: Exponent): Exponent {
  const total = new Map(a);
  for (const [term, multiple] of b) total.set(term, (total.get(term) ?? 0) + factor * multiple);
  return new Map([...total].filter(([, multiple]) => multiple !== 0));
}

export function exponentValue(p: Program, exponent: Exponent): Value {
  const [first = p.filled(0), ...rest] = [...exponent]
    .sort(([a], [b]) => a.index - b.index)
    .map(([term, multiple]) => (multiple === 1 ? term : p.mul(term, multiple)));
  return rest.reduce((total, term) => p.add(total, term), first);
}

/** The number itself, within float32's range. */
export function unscaled(p: Program, { mantissa, exponent }: Scaled): Value {
  return exponent.size === 0 ? mantissa : p.mul(mantissa, p.map("exp", exponentValue(p, exponent)));
}

/** Combines the mantissas of two numbers after bringing both to the larger of their exponents. */
export function atCommonScale(p: Program, a: Scaled, b: Scaled, combine: (a: Value, b: Value) => Value): Scaled {
  const difference = addExponents(a.exponent, -1, b.exponent);
  if (difference.size === 0) return { mantissa: combine(a.mantissa, b.mantissa), exponent: a.exponent };
  const gap = exponentValue(p, difference);
  const rise = p.map("relu", gap);
  const left = p.mul(a.mantissa, p.map("exp", p.sub(gap, rise)));
  const right = p.mul(b.mantissa, p.map("exp", p.map("neg", rise)));
  return { mantissa: combine(left, right), exponent: addExponents(b.exponent, 1, new Map([[rise, 1]])) };
}

export function scaledExp(p: Program, x: Value): Scaled {
  const largest = p.clip(p.reduce("max", x, x.axes), LARGEST_EXPONENT);
  const exponent = p.mul(p.map("floor", p.add(p.mul(largest, 1 / EXPONENT_STEP), 0.5)), EXPONENT_STEP);
  return scaled(p.map("exp", p.sub(x, exponent)), exponent);
}
