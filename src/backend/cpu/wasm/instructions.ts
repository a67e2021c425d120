/** The few WebAssembly instructions that the kernels use, as expressions that nest like the text format. */

/** Bytes, nested in any way; they are flattened once, when the module is encoded. */
export type Code = number | readonly Code[];

export const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;
export type ValueType = keyof typeof TYPE;

export const SINGLE_BYTES = 4;
export const DOUBLE_BYTES = 8;
export const VECTOR_BYTES = 16;

/** Unsigned LEB128. */
export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export const int = (value: number): Code => [0x41, signed(value | 0)];
export const plus = (a: Code, b: Code): Code => [a, b, 0x6a];
export const times = (a: Code, b: Code): Code => [a, b, 0x6c];
export const below = (a: Code, b: Code): Code => [a, b, 0x49];
/** A double as a whole number; 0 for a NaN. */
export const truncate = (value: Code): Code => [value, 0xfc, 0x02];
export const loadDouble = (address: Code): Code => [address, 0x2b, 3, 0];
export const call = (index: number, ...args: Code[]): Code => [args, 0x10, unsigned(index)];
export const clear = (address: Code, bytes: Code): Code => [address, int(0), bytes, 0xfc, 0x0b, 0];

/** Arithmetic is on two doubles or four floats, shifts are on two 64-bit integers, and comparisons give masks. */
const VECTOR_OPCODES = {
  splat: 0x14,
  lt: 0x49,
  gt: 0x4a,
  not: 0x4d,
  and: 0x4e,
  or: 0x50,
  xor: 0x51,
  /** The first operand where the third has ones, else the second. */
  select: 0x52,
  anyTrue: 0x53,
  /** Two doubles to the low two floats, and back. */
  demote: 0x5e,
  promote: 0x5f,
  floor: 0x75,
  shiftLeft: 0xcb,
  shiftRight: 0xcd,
  subIntegers: 0xd1,
  addFloats: 0xe4,
  subFloats: 0xe5,
  mulFloats: 0xe6,
  abs: 0xec,
  neg: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  sub: 0xf1,
  mul: 0xf2,
  div: 0xf3,
  min: 0xf4,
  max: 0xf5,
  /** Faster than min and max; a NaN passes through the first operand only. */
  atMost: 0xf6,
  atLeast: 0xf7,
  relaxedMultiplyAddFloats: 0x105,
  relaxedMultiplyAdd: 0x107,
  relaxedNegatedMultiplyAdd: 0x108,
} as const;
export type VectorOp = keyof typeof VECTOR_OPCODES;

export const simd = (op: VectorOp, ...args: Code[]): Code => [args, 0xfd, unsigned(VECTOR_OPCODES[op])];
export const load = (address: Code, offset = 0): Code => [address, 0xfd, 0x00, 3, unsigned(offset)];
export const lane = (vector: Code, index: 0 | 1): Code => [vector, 0xfd, 0x21, index];
export const pair = (first: Code, second: Code): Code => [simd("splat", first), second, 0xfd, 0x22, 1];
/** Eight bytes, in both halves. */
export const loadSplat = (address: Code, offset = 0): Code => [address, 0xfd, 0x0a, 3, unsigned(offset)];

const literal = ({ buffer }: Float32Array | Float64Array): Code => [0xfd, 0x0c, [...new Uint8Array(buffer)]];
export const doubles = (value: number): Code => literal(new Float64Array(2).fill(value));
export const floats = (value: number): Code => literal(new Float32Array(4).fill(value));
export const ZEROS: Code = doubles(0);

export function store(address: Code, offset: number, value: Code): Code {
  return [address, value, 0xfd, 0x0b, 3, unsigned(offset)];
}

/** Four of the eight floats of two vectors. */
export function shuffleFloats(a: Code, b: Code, lanes: readonly number[]): Code {
  return [a, b, 0xfd, 0x0d, lanes.map((index) => [0, 1, 2, 3].map((byte) => index * SINGLE_BYTES + byte))];
}

/** The same half of two vectors, side by side. */
export const interleave = (a: Code, b: Code, half: 0 | 1): Code =>
  shuffleFloats(
    a,
    b,
    [0, 1, 4, 5].map((index) => index + 2 * half),
  );
