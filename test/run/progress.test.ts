import { afterEach, expect, it, vi } from "vitest";
import { openProgress } from "../../src/run/progress.ts";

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
