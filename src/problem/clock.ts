/** The run's clock only moves forward. On a return trip the equation's time turns round at `end`. */
import type { TimeSpan } from "./problem.ts";

/** The time that people see for a reading of the clock. Subtracting from 0 is exact, and never gives −0. */
export const userTime = ({ backward }: TimeSpan, clock: number): number => (backward ? 0 - clock : clock);

/** The inverse of `userTime`. */
export const clockOf = (time: TimeSpan, t: number): number => userTime(time, t);

export function finalClock(time: TimeSpan): number {
  return time.return ? 2 * time.end - time.start : time.end;
}

export function equationTime(time: TimeSpan, clock: number): number {
  return time.return && clock > time.end ? 2 * time.end - clock : clock;
}

/** `start + k*every` up to the final clock, which is always included, as is the turn of a return trip. */
export function savedTimes(time: TimeSpan, every: number): number[] {
  const final = finalClock(time);
  const landmarks = time.return ? [time.end, final] : [final];
  const times = [time.start];
  for (let k = 1; ; k++) {
    // Fifteen digits turn 3 × 0.1 into the 0.3 that people will ask for.
    const t = Number((time.start + k * every).toPrecision(15));
    if (t >= final) break;
    if (landmarks.every((landmark) => Math.abs(t - landmark) > 1e-9 * every)) times.push(t);
  }
  return [...times, ...landmarks].sort((a, b) => a - b);
}
