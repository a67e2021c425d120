import { afterEach, expect, it, vi } from "vitest";
import { openProgress } from "../../src/run/progress.ts";
import { createForecast } from "../../src/run/time-left.ts";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** What is logged by a phase that goes from a half to its end at an even pace, by a clock that the test turns. */
async function logOf(seconds) {
  vi.stubEnv("TERM", "dumb");
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const progress = await openProgress();
  for (; now <= 1000 * seconds; now += 1000) progress.update("solve", 0.5 + now / (2000 * seconds), () => "t 1");
  return write.mock.calls.map(([line]) => line);
}

it("logs plain lines, with the time left at the pace since a resume", async () => {
  expect((await logOf(20)).slice(0, 2)).toEqual(["solve 62%  t 1, 15 s left\n", "solve 75%  t 1, 10 s left\n"]);
});

it("keeps a long run's log short", async () => {
  expect((await logOf(3 * 3600)).length).toBeLessThan(70);
});

it("makes no guess while the steps are still growing, and a fair one once they have settled", () => {
  const forecast = createForecast();
  // The step doubles each second from 1e-12 until it is 0.01, which leaves about 100 s.
  const guesses = [];
  for (let [second, fraction] = [0, 0]; fraction < 1; second++) {
    guesses.push(forecast(1000 * second, fraction));
    fraction += Math.min(0.01, 1e-12 * 2 ** second);
  }
  const ratios = guesses.slice(0, -3).flatMap((guess, second) => (guess ? [guess / (guesses.length - second)] : []));
  expect(ratios.length).toBeGreaterThan(60);
  expect(Math.max(...ratios)).toBeLessThan(3);
  expect(Math.min(...ratios)).toBeGreaterThan(0.3);
});
