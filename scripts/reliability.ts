/**
 * Solves random problems with known solutions on default settings, and counts how often a run is right, or says that
 * it is not. A run is stopped, and counts as a miss with a warning, after --seconds of processor time.
 * With --show, prints one problem's config instead.
 *
 *     npm run test:reliability -- [--seed 1] [--count 200] [--first 0] [--seconds 120] [--show INDEX]
 */
import { parseArgs } from "node:util";
import { stringify } from "yaml";
import { solve } from "../dist/index.js";
import { draw } from "./draws/draw.ts";
import { judge } from "./draws/judge.ts";

const defaults = { seed: 1, count: 200, first: 0, seconds: 120, show: undefined };
const { values } = parseArgs({
  options: Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: "string" } as const])),
});
const [seed, count, first, seconds, show] = Object.entries(defaults).map(([name, fallback]) => {
  if (values[name] === undefined) return fallback;
  if (/^\d+$/.test(String(values[name]))) return Number(values[name]);
  console.error(`--${name} takes a whole number`);
  return process.exit(2);
}) as number[];

const processorSeconds = (): number => process.cpuUsage().user / 1e6;

/** Prints a row for each problem and the three figures, and returns whether those are as promised. */
async function survey(): Promise<boolean> {
  const tally = { silent: 0, met: 0, falselyWarned: 0 };
  console.log("| draw | problem | tolerance | error | seconds | message |\n| --- | --- | --- | --- | --- | --- |");
  for (let index = first; index < first + count; index++) {
    const drawn = draw(seed, index);
    const { tolerance } = drawn.config;
    const [started, stop] = [processorSeconds(), new AbortController()];
    const watch = setInterval(
      () => processorSeconds() - started > seconds && stop.abort(new Error("out of time")),
      200,
    );
    const { error, messages } = await judge(drawn, solve, stop.signal);
    clearInterval(watch);
    tally.met += Number(error <= tolerance);
    tally.silent += Number(error > 10 * tolerance && messages.length === 0);
    tally.falselyWarned += Number(error <= tolerance && messages.length > 0);
    const verdict = `${error.toExponential(1)}${error <= tolerance ? "" : " (missed)"}`;
    const cells = [
      index,
      drawn.traits.join(", "),
      tolerance.toExponential(0),
      verdict,
      (processorSeconds() - started).toFixed(1),
      messages[0]?.split("\n")[0] ?? "",
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
  const share = (number: number): string => `${number} of ${count} (${((100 * number) / count).toFixed(1)}%)`;
  console.log(
    `\nMore than 10 times over the tolerance without a warning: ${share(tally.silent)}; there should be none`,
  );
  console.log(`Within the tolerance: ${share(tally.met)}; at least 90% should be`);
  console.log(`Warned although within it: ${share(tally.falselyWarned)}; at most 5% should`);
  return tally.silent === 0 && tally.met >= 0.9 * count && tally.falselyWarned <= 0.05 * count;
}

if (show === undefined) process.exitCode = (await survey()) ? 0 : 1;
else process.stdout.write(stringify(draw(seed, show).config, { lineWidth: 0 }));
