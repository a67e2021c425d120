import { setImmediate } from "node:timers/promises";

export type Phase = "trial" | "fit" | "reference" | "solve";

/** How long computations talk to whoever started them. */
export interface Monitor {
  /** Call often. Lets timers and signal handlers run, and throws the abort reason once the work is to stop. */
  pulse(): Promise<void>;
  progress(phase: Phase, fraction: number, detail?: string): void;
  /** A reason to doubt the result. The message names the setting to change. */
  warn(message: string): void;
}

export interface MonitorOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: Monitor["progress"];
  readonly onWarning?: Monitor["warn"];
}

const PULSE_MILLISECONDS = 50;

export function createMonitor({ signal, onProgress, onWarning }: MonitorOptions = {}): Monitor {
  let due = 0;
  return {
    async pulse(): Promise<void> {
      if (performance.now() >= due) {
        await setImmediate();
        due = performance.now() + PULSE_MILLISECONDS;
      }
      signal?.throwIfAborted();
    },
    progress: (phase, fraction, detail) => onProgress?.(phase, fraction, detail),
    warn: (message) => onWarning?.(message),
  };
}
