/**
 * Writes a number with the same characters as `String`, several times as fast; a run in two dimensions writes millions.
 * The number is scaled to 17 digits in twice a double's precision. Where that leaves a digit in doubt, `String` decides.
 */

/** Such as -0.0000012345678901234567. */
export const LONGEST_DECIMAL = 25;

const DIGITS = 17;
/** Within these, the scale is a whole number and no product overflows. */
const [LEAST, MOST] = [1e-280, 1e15];
/** In units of the last digit. The scaled number is good to 1e-7 of one. */
const DOUBT = 1e-6;
const [ZERO, POINT, MINUS] = Array.from("0.-", (character) => character.charCodeAt(0));
const DIGIT_PAIRS = new Uint16Array(100).map((_, k) => ((ZERO + k / 10) << 8) + ZERO + (k % 10));
const EXPONENTS = Array.from({ length: 300 }, (_, k) => `e-${k}`);

/** A double's first 26 bits, so that products of such halves are exact (Dekker 1971). */
function upperHalf(x: number): number {
  const spread = (2 ** 27 + 1) * x;
  return spread - (spread - x);
}

/** For each power of ten that has been needed: the nearest double, and what that lacks. */
const powers = new Float64Array(2 * 300);

function learnPower(exponent: number): void {
  const exact = 10n ** BigInt(exponent);
  powers[2 * exponent] = Number(exact);
  powers[2 * exponent + 1] = Number(exact - BigInt(Number(exact)));
}

const bits = new DataView(new ArrayBuffer(8));

/** The power of ten that gives a number of 17 digits before the point, or one more. */
const scaleFor = (binaryExponent: number): number => DIGITS - 1 - Math.floor(binaryExponent * 0.3010299956639812);

/** Returns the place after the last character. */
export function writeDecimal(text: DataView, start: number, value: number): number {
  const size = Math.abs(value);
  bits.setFloat64(0, size);
  const head = bits.getInt32(0);
  // Below a power of two the doubles lie closer than above it.
  const isLopsided = (head & 0xfffff) === 0 && bits.getInt32(4) === 0;
  if (!(size > LEAST && size < MOST) || isLopsided) return writeWord(text, start, String(value));

  let scale = scaleFor((head >> 20) - 1023);
  if (powers[2 * scale] === 0) learnPower(scale);
  if (size * powers[2 * scale] >= 1e17 && powers[2 * --scale] === 0) learnPower(scale);
  const power = powers[2 * scale];
  const scaled = size * power;
  const a = upperHalf(size);
  const b = upperHalf(power);
  const rounding = a * b - scaled + a * (power - b) + (size - a) * b + (size - a) * (power - b);
  let first = Math.floor(scaled / 1e8);
  const rest = scaled - first * 1e8 + (rounding + size * powers[2 * scale + 1]);

  // Whatever is within half the gap between doubles reads back the same. That reach is from 0.55 to 11 last digits, so
  // it holds at least one whole number and at most one multiple of 100.
  bits.setInt32(0, (head & 0x7ff00000) - (53 << 20));
  bits.setInt32(4, 0);
  const reach = bits.getFloat64(0) * power;
  let last = 0;
  for (let unit = 100; unit >= 1; unit = (unit / 10) | 0) {
    last = unit * Math.floor(rest / unit + 0.5);
    const distance = Math.abs(rest - last);
    if (distance > reach + DOUBT) continue;
    if (distance > Math.min(reach, unit / 2) - DOUBT) return writeWord(text, start, String(value));
    break;
  }
  const carry = Math.floor(last / 1e8);
  first += carry;
  if (first < 1e8 || first >= 1e9) return writeWord(text, start, String(value));
  if (value < 0) text.setUint8(start, MINUS);
  return layOut(text, value < 0 ? start + 1 : start, first | 0, (last - carry * 1e8) | 0, DIGITS - scale);
}

/** The number 0.d₁…d₁₇ × 10^point, from its first nine digits and its last eight. */
function layOut(text: DataView, start: number, first: number, last: number, point: number): number {
  const isScientific = point <= -6;
  const whole = isScientific ? 1 : Math.max(0, point);
  // The digits go after the point's place, and the whole ones then step in front of it.
  const digits = start + (whole > 0 ? 1 : 2 - point);
  for (let at = start; at < digits; at++) text.setUint8(at, ZERO);
  const leading = ((first | 0) / 1e8) | 0;
  text.setUint8(digits, ZERO + leading);
  writeEight(text, digits + 1, first - leading * 1e8);
  writeEight(text, digits + 9, last);
  for (let at = start; at < start + whole; at++) text.setUint8(at, text.getUint8(at + 1));
  text.setUint8(start + Math.max(1, whole), POINT);
  let end = digits + (last > 0 || whole > 9 ? DIGITS : 9);
  while (text.getUint8(end - 1) === ZERO) end--;
  if (text.getUint8(end - 1) === POINT) end--;
  return isScientific ? writeWord(text, end, EXPONENTS[1 - point]) : end;
}

function writeEight(text: DataView, start: number, whole: number): void {
  for (let at = start + 6, rest = whole | 0; at >= start; at -= 2) {
    const hundreds = ((rest | 0) / 100) | 0;
    text.setUint16(at, DIGIT_PAIRS[rest - 100 * hundreds]);
    rest = hundreds;
  }
}

/** For ASCII only. Returns the place after the last character. */
export function writeWord(text: DataView, start: number, word: string): number {
  for (let k = 0; k < word.length; k++) text.setUint8(start + k, word.charCodeAt(k));
  return start + word.length;
}
