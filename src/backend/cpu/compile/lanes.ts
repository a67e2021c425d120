import { type Code, call, lane, pair, simd } from "../wasm/instructions.ts";
import type { Local, Routine } from "../wasm/routine.ts";
import { HOST_IMPORTS, type HostFunction } from "./host.ts";

/** Writes straight-line arithmetic on two samples at a time. */
export class Lanes {
  readonly #routine: Routine;
  readonly #loadConstant: (value: number) => Code;
  readonly #preamble: Code[];
  readonly #constants = new Map<number, Local>();

  /** Constants are loaded where the routine now stands; V8 would build a literal anew at each use in a loop. */
  constructor(routine: Routine, loadConstant: (value: number) => Code) {
    this.#routine = routine;
    this.#loadConstant = loadConstant;
    this.#preamble = routine.placeholder();
  }

  /** Computes a value once, for use in several places. */
  hold(value: Code): Local {
    return this.#routine.local("v128", value);
  }

  constant(value: number): Local {
    const held = this.#constants.get(value) ?? this.#routine.local("v128", this.#loadConstant(value), this.#preamble);
    this.#constants.set(value, held);
    return held;
  }

  callHost(name: HostFunction, ...args: Code[]): Code {
    const index = HOST_IMPORTS.findIndex((entry) => entry.name === name);
    const inLane = (which: 0 | 1): Code => call(index, ...args.map((arg) => lane(arg, which)));
    return pair(inLane(0), inLane(1));
  }

  /** `usual`, but the host's `name(x)` in the lanes of `mask`. No lane depends on its neighbour. */
  exceptWhere(mask: Code, name: HostFunction, x: Code, usual: Code): Code {
    const [result, unusual] = [this.hold(usual), this.hold(mask)];
    this.#routine.when(simd("anyTrue", unusual), () => {
      this.#routine.assign(result, simd("select", this.callHost(name, x), result, unusual));
    });
    return result;
  }
}
