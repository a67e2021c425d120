/** Functions that generated code calls in JavaScript, one lane at a time: the rare ones, and rare arguments. */
import { BINARY, UNARY } from "../../../graph/arithmetic.ts";

const { log, sin, cos, tan, sinh, cosh, atan, erf } = UNARY;

export const HOST_FUNCTIONS = { log, sin, cos, tan, sinh, cosh, atan, erf, pow: BINARY.pow };
export type HostFunction = keyof typeof HOST_FUNCTIONS;

export const HOST_IMPORTS = Object.entries(HOST_FUNCTIONS).map(([name, { length }]) => ({ name, arity: length }));
