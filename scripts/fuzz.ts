/** Feeds the config and expression readers random and damaged text: npm run fuzz -- [--seconds 60] [--seed N] */
import { setImmediate } from "node:timers/promises";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { ATTEMPTS, type Attempt, checkAttempt } from "../test/config/arbitraries.ts";

const RUNS_PER_ROUND = 200;

const { values } = parseArgs({ options: { seconds: { type: "string" }, seed: { type: "string" } } });
const deadline = performance.now() + 1000 * Number(values.seconds ?? 60);
const firstSeed = Number(values.seed ?? Date.now() % 1e9);
const tally = { read: 0, refused: 0, slowest: 0 };

function timedCheck(attempt: Attempt): void {
  const started = performance.now();
  tally[checkAttempt(attempt)]++;
  tally.slowest = Math.max(tally.slowest, performance.now() - started);
}

for (let seed = firstSeed; performance.now() < deadline; seed++) {
  for (const [kind, attempts] of Object.entries(ATTEMPTS)) {
    const outcome = fc.check(fc.property(attempts, timedCheck), { seed, numRuns: RUNS_PER_ROUND });
    if (outcome.failed) {
      console.error(`Failed on ${kind} with --seed ${seed}:`, outcome.counterexample?.[0], outcome.errorInstance);
      process.exit(1);
    }
    // Graphs are held weakly, and can be collected only between tasks.
    await setImmediate();
  }
}
console.log(
  `From seed ${firstSeed}: ${tally.read} read, ${tally.refused} refused cleanly, slowest ${tally.slowest.toFixed(0)} ms.`,
);
