/**
 * A run on tfjs-gpu outlasts its process (`Backend.needsFreshProcess`). The first process then only starts the others,
 * one after another: had it loaded TensorFlow, it would hold the card's memory to the end.
 */
import { fork } from "node:child_process";
import { once } from "node:events";
import { findPackage } from "../backend/tfjs/devices/packages.ts";
import type { Summary } from "../output/summary.ts";
import { type ResumeOptions, resumeRun } from "../run/run.ts";
import { STOP_STATUS, Stopped } from "../run/stop.ts";

/** What a process is told of those before it. */
interface Turn {
  readonly secondsSpent: number;
  /** The run to go on with. */
  readonly folder?: string;
}

type Work = (options: ResumeOptions) => Promise<unknown>;

const TURN_VARIABLE = "NGAL_TURN";
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Runs this same command in a child, and returns the folder that it hands on, if any. */
async function awaitTurn(folder: string | undefined): Promise<string | undefined> {
  const turn: Turn = { secondsSpent: performance.now() / 1000, folder };
  const env = { ...process.env, [TURN_VARIABLE]: JSON.stringify(turn) };
  const child = fork(process.argv[1], process.argv.slice(2), { env });
  let [next, isSignalled]: [string | undefined, boolean] = [undefined, false];
  const pass = (signal: NodeJS.Signals): void => {
    isSignalled = true;
    child.kill(signal);
  };
  child.on("message", (message) => {
    next = String(message);
  });
  for (const signal of SIGNALS) process.on(signal, pass);
  const [status, killer] = await once(child, "close");
  for (const signal of SIGNALS) process.off(signal, pass);
  // Whoever started ngal should see the run's own end, such as a kill for lack of memory.
  if (killer) process.kill(process.pid, killer);
  process.exitCode = status ?? 1;
  return isSignalled ? undefined : next;
}

async function takeTurn(work: Work, options: ResumeOptions, { secondsSpent, folder }: Turn): Promise<void> {
  // Without its supervisor, the run stops at a checkpoint and frees the folder.
  process.once("disconnect", () => process.kill(process.pid, "SIGTERM"));
  process.channel?.unref();
  let end: [string, Summary] | undefined;
  const own: ResumeOptions = {
    ...options,
    maxSeconds: options.maxSeconds && options.maxSeconds - secondsSpent,
    onEnd(...ending): void {
      end = ending;
    },
  };
  try {
    await (folder ? resumeRun(folder, own) : work(own));
  } catch (error) {
    if (!(end && error instanceof Stopped && error.cause === "TensorFlow's limit on tensors")) throw error;
    const [next] = end;
    end = undefined;
    await new Promise((resolve) => process.send?.(next, resolve));
    process.exitCode = STOP_STATUS[error.cause];
  } finally {
    if (end) options.onEnd?.(...end);
  }
}

/** Does the work, in as many processes as it needs. `onEnd` is called in the last of them. */
export async function supervised(work: Work, options: ResumeOptions & { backend?: string }): Promise<void> {
  const turn = process.send && process.env[TURN_VARIABLE];
  if (turn) return takeTurn(work, options, JSON.parse(turn));
  const { backend = "auto" } = options;
  if (!["auto", "tfjs-gpu"].includes(backend) || !findPackage("tfjs-gpu")) return void (await work(options));
  let folder = await awaitTurn(undefined);
  while (folder) folder = await awaitTurn(folder);
}
