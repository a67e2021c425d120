/** Numbers and names as they are set in print. */

const DIGITS = "-0123456789";

const respell = (value: number, alphabet: string): string =>
  [...String(value)].map((digit) => alphabet[DIGITS.indexOf(digit)]).join("");

export const subscript = (value: number): string => respell(value, "₋₀₁₂₃₄₅₆₇₈₉");

export const powerOfTen = (exponent: number): string => `10${respell(exponent, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")}`;

/** `axis` counts from 1. */
export const coordinate = (axis: number): string => `x${subscript(axis)}`;

const withMinus = (text: string): string => text.replace("-", "−");

function scientific(value: number, digits = 2): string {
  if (value === 0) return "0";
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return `${withMinus(digits > 3 ? String(Number(mantissa)) : mantissa)}×${powerOfTen(Number(exponent))}`;
}

/** Plain where that is short. */
export function numeral(value: number, digits = 6): string {
  const size = Math.abs(value);
  return size >= 1e-4 && size < 1e6 ? withMinus(String(Number(value.toPrecision(digits)))) : scientific(value, digits);
}

/** All ticks of an axis are set alike, by the `size` of its larger end. */
export const tick = (value: number, size: number): string =>
  size >= 1e-3 && size < 1e6 ? numeral(value, 10) : scientific(value, 10);

/** An error or a ratio of errors, to two digits. */
export const magnitude = (value: number): string =>
  Math.abs(value) >= 0.1 && Math.abs(value) < 1000 ? numeral(value, 2) : scientific(value);
