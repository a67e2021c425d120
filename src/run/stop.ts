/** Signals and the time limit, as one abort signal whose reason says which it was. */

/** 128 plus the signal's number, and EX_TEMPFAIL, the usual status for "try again". */
export const STOP_STATUS = {
  SIGINT: 130,
  SIGTERM: 143,
  "--max-time": 75,
  "TensorFlow's limit on tensors": 75,
} as const;
export type StopCause = keyof typeof STOP_STATUS;

/** The work was asked to end early. What was done is kept. */
export class Stopped extends Error {
  override readonly name = "Stopped";
  override readonly cause: StopCause;

  constructor(cause: StopCause, detail = "") {
    super(`Stopped by ${cause}${detail}`);
    this.cause = cause;
  }
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;
/** A terminal and a parent process may both pass on the same Ctrl-C. */
const ECHO_MILLISECONDS = 1000;

/** `maxSeconds` counts from the start of the process, as a scheduler does. */
export async function stoppable<Result>(
  maxSeconds: number | undefined,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let firstInterrupt = Number.POSITIVE_INFINITY;
  const onSignal = (signal: (typeof SIGNALS)[number]): void => {
    controller.abort(new Stopped(signal));
    if (signal !== "SIGINT") return;
    // A second Ctrl-C means now. The last checkpoint still stands.
    if (performance.now() > firstInterrupt + ECHO_MILLISECONDS) process.exit(STOP_STATUS.SIGINT);
    firstInterrupt = Math.min(firstInterrupt, performance.now());
  };
  const left = Math.max(0, 1000 * (maxSeconds ?? Number.POSITIVE_INFINITY) - performance.now());
  const onTime = (): void => controller.abort(new Stopped("--max-time"));
  const timer = left < LONGEST_TIMER_MILLISECONDS ? setTimeout(onTime, left) : undefined;
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
