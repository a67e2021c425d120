/** How long a phase will still take, said only where its pace so far supports a guess. */

interface Mark {
  readonly time: number;
  readonly fraction: number;
}

/** Milliseconds before the first guess. */
const SETTLING = 500;
/** No guess reaches further than this many times the way, or the time, that it has seen. */
const FURTHEST_REACH = 100;
/** Steps are often tiny at first, and then grow. So the pace over two last shares of the time must agree. */
const WINDOWS = [1 / 2, 1 / 8];
const AGREEMENT = 2;
const MARK_SPACING = 1.1;

/** Returns the seconds left, or undefined. Starts over when the fraction falls, so it is right after a resume too. */
export function createForecast(): (time: number, fraction: number) => number | undefined {
  let marks: Mark[] = [];
  return (time, fraction) => {
    if (fraction < (marks.at(-1)?.fraction ?? 0)) marks = [];
    const first = marks[0] ?? { time, fraction };
    const elapsed = time - first.time;
    const last = marks.at(-1);
    if (!last || elapsed > MARK_SPACING * (last.time - first.time)) marks.push({ time, fraction });
    if (elapsed < SETTLING || 1 - fraction > FURTHEST_REACH * (fraction - first.fraction)) return undefined;

    const [steady, recent] = WINDOWS.map((share) => {
      const since = marks.findLast((mark) => mark.time <= time - share * elapsed) ?? first;
      return (fraction - since.fraction) / (time - since.time);
    });
    const agree = recent < AGREEMENT * steady && steady < AGREEMENT * recent;
    const left = (1 - fraction) / steady;
    // A run that has all but stalled has a steady pace too, but will not keep it.
    return agree && left < FURTHEST_REACH * elapsed ? left / 1000 : undefined;
  };
}
