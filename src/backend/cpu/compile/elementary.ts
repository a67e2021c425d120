/** Elementary functions as inline vector code, good to a few units in the last place. Arguments are held values. */
import { addProduct, subtractProduct } from "../wasm/fused.ts";
import { type Code, int, simd, ZEROS } from "../wasm/instructions.ts";
import type { Lanes } from "./lanes.ts";
import { COS_SERIES, EXP_SERIES, LOG_SERIES, SIN_SERIES } from "./series.ts";

/** Adding this rounds to an integer and leaves that integer in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;
const EXPONENT_BIAS = 1023;
const MANTISSA_BITS = 52;
const SMALLEST_NORMAL = 2 ** -1022;

/** Sums whose leading parts have 33 bits, so that their products with integers below 2²⁰ are exact. */
const LN2_PARTS = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI_PARTS = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
const LARGEST_INLINE_ANGLE = 1e6;

function horner(lanes: Lanes, coefficients: readonly number[], x: Code): Code {
  const [first, ...rest] = coefficients;
  return rest.length === 0 ? lanes.constant(first) : addProduct(lanes.constant(first), horner(lanes, rest, x), x);
}

/** Even and odd powers apart: two short chains of dependent operations in place of a long one. */
function polynomial(lanes: Lanes, coefficients: readonly number[], x: Code): Code {
  const square = lanes.hold(simd("mul", x, x));
  const [even, odd] = [0, 1].map((parity) => coefficients.filter((_, power) => power % 2 === parity));
  return addProduct(horner(lanes, even, square), horner(lanes, odd, square), x);
}

/** x = n·period + rest. The low bits of `bits` hold n + bias. */
function reduce(lanes: Lanes, x: Code, period: readonly number[], bias: number): { bits: Code; rest: Code } {
  const rounder = lanes.constant(ROUNDER + bias);
  const bits = lanes.hold(addProduct(rounder, x, lanes.constant(1 / (period[0] + period[1]))));
  const n = lanes.hold(simd("sub", bits, rounder));
  return { bits, rest: lanes.hold(period.reduce((rest, part) => subtractProduct(rest, n, lanes.constant(part)), x)) };
}

const powerOfTwo = (biasedExponent: Code): Code => simd("shiftLeft", biasedExponent, int(MANTISSA_BITS));

/** Results below 4e-308 are zero. */
export function exp(lanes: Lanes, x: Code): Code {
  // As 2ⁿ⁻¹·2eʳ, the ends of the clamp give the bit patterns of zero and infinity, and no finite result overflows.
  const clamped = lanes.hold(simd("atMost", simd("atLeast", x, lanes.constant(-708.4)), lanes.constant(710.4)));
  const { bits, rest } = reduce(lanes, clamped, LN2_PARTS, EXPONENT_BIAS - 1);
  const doubled = [1, ...EXP_SERIES].map((coefficient) => 2 * coefficient);
  return simd("mul", addProduct(lanes.constant(2), polynomial(lanes, doubled, rest), rest), powerOfTwo(bits));
}

/** (e²ˣ − 1) / (e²ˣ + 1), with a numerator that does not cancel near zero. */
export function tanh(lanes: Lanes, x: Code): Code {
  const size = lanes.hold(simd("abs", x));
  const twice = lanes.hold(simd("atMost", simd("add", size, size), lanes.constant(40)));
  const { bits, rest } = reduce(lanes, twice, LN2_PARTS, EXPONENT_BIAS);
  const scale = lanes.hold(powerOfTwo(bits));
  const excess = addProduct(rest, simd("mul", rest, rest), polynomial(lanes, EXP_SERIES, rest));
  const numerator = lanes.hold(addProduct(simd("sub", scale, lanes.constant(1)), scale, excess));
  return simd("or", simd("div", numerator, simd("add", numerator, lanes.constant(2))), simd("xor", x, size));
}

export function sech(lanes: Lanes, x: Code): Code {
  const decay = lanes.hold(exp(lanes, simd("neg", simd("abs", x))));
  return simd("div", simd("add", decay, decay), addProduct(lanes.constant(1), decay, decay));
}

export function log(lanes: Lanes, x: Code): Code {
  // x = 2ⁿ·m with √½ ≤ m < √2, and log m = 2 artanh s with s = f / (2 + f), f = m − 1.
  const one = lanes.constant(1);
  const offset = simd("subIntegers", lanes.constant(Math.SQRT1_2), one);
  const biased = lanes.hold(simd("shiftRight", simd("subIntegers", x, offset), int(MANTISSA_BITS)));
  const n = lanes.hold(
    simd("sub", simd("or", biased, lanes.constant(ROUNDER)), lanes.constant(ROUNDER + EXPONENT_BIAS)),
  );
  const f = lanes.hold(simd("sub", simd("subIntegers", x, simd("subIntegers", powerOfTwo(biased), one)), one));
  const s = lanes.hold(simd("div", f, simd("add", f, lanes.constant(2))));
  const square = lanes.hold(simd("mul", s, s));
  // 2s = f − s·f, which keeps the rounding of s out of the leading term.
  const logM = subtractProduct(f, s, subtractProduct(f, square, polynomial(lanes, LOG_SERIES, square)));
  const usual = LN2_PARTS.reduceRight((total, part) => addProduct(total, n, lanes.constant(part)), logM);
  const normal = simd("and", simd("gt", x, lanes.constant(SMALLEST_NORMAL)), simd("lt", x, lanes.constant(Infinity)));
  return lanes.exceptWhere(simd("not", normal), "log", x, usual);
}

/** The sine and cosine of one argument repeat these operations, and the engine merges them. */
export function circular(lanes: Lanes, name: "sin" | "cos" | "tan", x: Code): Code {
  const { bits, rest } = reduce(lanes, x, HALF_PI_PARTS, 0);
  const square = lanes.hold(simd("mul", rest, rest));
  const sine = lanes.hold(addProduct(rest, simd("mul", rest, square), polynomial(lanes, SIN_SERIES, square)));
  const cosine = lanes.hold(addProduct(lanes.constant(1), square, polynomial(lanes, COS_SERIES, square)));

  // The quadrant's low bit swaps the two; its high bit is the sign of the sine.
  const low = lanes.hold(simd("shiftLeft", bits, int(63)));
  const high = lanes.hold(simd("shiftLeft", simd("shiftRight", bits, int(1)), int(63)));
  const odd = simd("subIntegers", ZEROS, simd("shiftRight", low, int(63)));
  const swap = lanes.hold(simd("and", simd("xor", sine, cosine), odd));
  const sin = simd("xor", simd("xor", sine, swap), high);
  const cos = simd("xor", simd("xor", cosine, swap), simd("xor", high, low));

  const huge = simd("gt", simd("abs", x), lanes.constant(LARGEST_INLINE_ANGLE));
  return lanes.exceptWhere(huge, name, x, { sin, cos, tan: simd("div", sin, cos) }[name]);
}
