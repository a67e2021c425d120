/** Progress on stderr: a bar on a terminal, an occasional plain line in a log. */
import { createForecast } from "./time-left.ts";
import { duration, say } from "./wording.ts";

export interface Progress {
  /** `detail` is called only when it is shown, so this is cheap enough for every step. */
  update(phase: string, fraction: number, detail: () => string): void;
  /** A line that stays. */
  note(message: string): void;
  close(): void;
}

interface Display extends Omit<Progress, "update"> {
  show(phase: string, fraction: number, detail: string): void;
  /** Milliseconds until the next showing, given those that have passed since the start. */
  pause(elapsed: number): number;
}

const SILENT: Progress = { update: () => {}, note: () => {}, close: () => {} };

const LOG: Display = {
  show: (phase, fraction, detail) => say(`${phase} ${Math.floor(100 * fraction)}%  ${detail}`.trimEnd()),
  // Long runs speak less often, so that a day's log stays a few hundred lines.
  pause: (elapsed) => Math.min(Math.max(5000, elapsed / 4), 300_000),
  note: say,
  close: () => {},
};

async function terminalBar(): Promise<Display> {
  const { SingleBar, Presets } = (await import("cli-progress")).default;
  // With `linewrap` and no hidden cursor, a process that is killed leaves the terminal as it found it.
  const format = "{phase} {bar} {percentage}%  {detail}";
  const options = { format, barsize: 12, fps: 20, autopadding: true, clearOnComplete: true, linewrap: true };
  const bar = new SingleBar(options, Presets.shades_classic);
  return {
    show(phase: string, fraction: number, detail: string): void {
      if (bar.isActive) bar.update(fraction, { phase, detail });
      else bar.start(1, fraction, { phase, detail });
    },
    pause: () => 100,
    note(message: string): void {
      bar.stop();
      say(message);
    },
    close: () => bar.stop(),
  };
}

function paced(display: Display): Progress {
  const opened = performance.now();
  let due = opened + display.pause(0);
  let current = { phase: "", forecast: createForecast() };
  return {
    update(phase: string, fraction: number, detail: () => string): void {
      const now = performance.now();
      if (phase !== current.phase) current = { phase, forecast: createForecast() };
      const left = current.forecast(now, fraction);
      if (now < due) return;
      due = now + display.pause(now - opened);
      display.show(
        phase,
        fraction,
        [detail(), left !== undefined && `${duration(left)} left`].filter(Boolean).join(", "),
      );
    },
    note: display.note,
    close: display.close,
  };
}

export async function openProgress(quiet = false): Promise<Progress> {
  if (quiet) return SILENT;
  const isTerminal = process.stderr.isTTY && process.stderr.columns > 0 && process.env.TERM !== "dumb";
  return paced(isTerminal ? await terminalBar() : LOG);
}
