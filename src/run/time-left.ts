/** How long a phase will still take, said only where its pace so far supports a guess. */

interface Mark {
  readonly time: number;
  readonly fraction: number;
}

/** Milliseconds before the first guess. */
const SETTLING = 500;
/** No guess reaches further than this many times the way that it has seen. */
const FURTHEST_REACH = 100;
/** The whole pace and the recent one must agree within this factor. Steps are often tiny at first, and then grow. */
const AGREEMENT = 3;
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

    const paceSince = (mark: Mark): number => (fraction - mark.fraction) / (time - mark.time);
    const whole = paceSince(first);
    const recent = paceSince(marks.findLast((mark) => mark.time <= time - elapsed / 3) ?? first);
    const agree = recent < AGREEMENT * whole && whole < AGREEMENT * recent;
    return agree ? (1 - fraction) / recent / 1000 : undefined;
  };
}
