/** Fused multiply-add, where the engine and the processor have it; two roundings elsewhere. */
import { setFlagsFromString } from "node:v8";
import { type Code, lane, simd } from "./instructions.ts";
import { compileModule, createMemory, instantiate } from "./module.ts";
import { Routine } from "./routine.ts";

type Ternary = (a: number, b: number, c: number) => number;

function probe(op: "relaxedMultiplyAdd" | "relaxedNegatedMultiplyAdd"): Routine {
  const routine = new Routine(["f64", "f64", "f64"], ["f64"]);
  routine.emit(lane(simd(op, ...routine.parameters.map((value) => simd("splat", value))), 0));
  return routine;
}

/** Early drafts of relaxed SIMD ordered the operands differently, so the instructions are tried, not just compiled. */
function fusesCorrectly(): boolean {
  const exports = { add: probe("relaxedMultiplyAdd"), sub: probe("relaxedNegatedMultiplyAdd") };
  const memory = createMemory();
  try {
    const module = compileModule({ routines: Object.values(exports), exports });
    const { add, sub } = instantiate<Record<string, Ternary>>(module, { memory });
    const tiny = 2 ** -30;
    return add(1 + tiny, 1 - tiny, -1) === -tiny * tiny && sub(1 + tiny, 1 - tiny, 1) === tiny * tiny;
  } catch {
    return false;
  }
}

let available: boolean | undefined;

function hasFusedMultiplyAdd(): boolean {
  if (available === undefined) {
    // Node 20 keeps relaxed SIMD behind a flag. Later versions have it on, and may not know the flag.
    if (process.versions.node.startsWith("20.")) setFlagsFromString("--experimental-wasm-relaxed-simd");
    available = fusesCorrectly();
  }
  return available;
}

/** c + a·b */
export function addProduct(c: Code, a: Code, b: Code): Code {
  return hasFusedMultiplyAdd() ? simd("relaxedMultiplyAdd", a, b, c) : simd("add", c, simd("mul", a, b));
}

/** c − a·b */
export function subtractProduct(c: Code, a: Code, b: Code): Code {
  return hasFusedMultiplyAdd() ? simd("relaxedNegatedMultiplyAdd", a, b, c) : simd("sub", c, simd("mul", a, b));
}

/** c + a·b, on four floats. */
export function addFloatProduct(c: Code, a: Code, b: Code): Code {
  if (hasFusedMultiplyAdd()) return simd("relaxedMultiplyAddFloats", a, b, c);
  return simd("addFloats", c, simd("mulFloats", a, b));
}
