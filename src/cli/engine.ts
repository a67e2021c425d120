/** Tunes V8 for a process whose heavy arithmetic is in WebAssembly. The library leaves its host's engine alone. */
import { setFlagsFromString } from "node:v8";

/**
 * Node 20 has no tier between V8's quickest compiler and its best, and the best takes half of a short run's processor
 * time. With these it waits longer for a function to prove hot, and then does less to it. Later versions have that tier.
 * The last two collect garbage in one go, which costs less where nobody waits on a pause.
 */
const NODE_20_FLAGS = [
  "--interrupt-budget=300000",
  "--wasm-tiering-budget=3000000",
  "--max-inlined-bytecode-size-cumulative=350",
  "--no-turbo-loop-peeling",
  "--no-lazy-feedback-allocation",
  "--no-parallel-scavenge",
  "--no-incremental-marking",
];

/** Best called after all set-up: code that runs once loses by them, and Node then compiles its own modules from source. */
export function tuneEngine(): void {
  if (process.versions.node.startsWith("20.")) for (const flag of NODE_20_FLAGS) setFlagsFromString(flag);
}
