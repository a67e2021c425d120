/** One process's turn at a locked folder: opens the hardware, runs the pipeline, and records how it ended. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Backend } from "../backend/backend.ts";
import { openBackend } from "../backend/select.ts";
import { removeRunFiles } from "../output/folder.ts";
import type { Lock } from "../output/lock.ts";
import { Recorder } from "../output/recorder.ts";
import { shellWord } from "../output/shell.ts";
import type { Summary } from "../output/summary.ts";
import { userTime } from "../problem/clock.ts";
import type { TimeSpan } from "../problem/problem.ts";
import { workloadOf } from "../solver/solve.ts";
import { InputError, NumericalError } from "../support/errors.ts";
import { sayWarnings } from "./closing.ts";
import type { Work } from "./job.ts";
import { Journal } from "./journal.ts";
import { runPipeline } from "./pipeline.ts";
import { explained, planOf } from "./plan.ts";
import type { Progress } from "./progress.ts";
import { Stopped } from "./stop.ts";
import { say, shortTime } from "./wording.ts";

export interface SessionOptions {
  readonly threads?: number;
  readonly device?: number;
  readonly checkpointSeconds?: number;
  /** Called once all is set up, before the numerical work. */
  readonly onBegin?: () => void;
  /** Gets the last summary, also of a run that stops or fails. */
  readonly onEnd?: (folder: string, summary: Summary) => void;
}

export interface Session extends SessionOptions {
  readonly folder: string;
  readonly lock: Lock;
  readonly progress: Progress;
  readonly signal: AbortSignal;
}

function announce({ loaded, checkpoint }: Work, backend: Backend, reason: string): string {
  const title = checkpoint.variant ? `${loaded.config.name} (${checkpoint.variant})` : loaded.config.name;
  const { position } = checkpoint;
  const hardware = `on ${backend.name} (${backend.device})`;
  if (position)
    return `Resuming ${title} from t = ${shortTime(userTime(loaded.problem.time, position.solver.t))} ${hardware}`;
  return `Solving ${title} ${hardware}${loaded.config.backend === "auto" ? `: ${reason}` : ""}`;
}

/** Records why the run ended early, and returns the error to pass on. */
function settle(error: unknown, journal: Journal, time: TimeSpan, { folder, lock, onEnd }: Session): unknown {
  const where = journal.position ? `at t = ${shortTime(userTime(time, journal.position.solver.t))}` : "during the fit";
  const resume = `ngal resume ${shellWord(folder)}`;
  if (error instanceof Stopped) {
    const summary = journal.save("stopped");
    onEnd?.(folder, summary);
    return new Stopped(error.cause, ` ${where}. Go on with: ${resume}`);
  }
  if (error instanceof NumericalError) {
    const summary = journal.save("failed", error.message);
    onEnd?.(folder, summary);
    return new NumericalError(error.message, `${error.advice}\nWhat was computed is kept in ${folder}.`);
  }
  lock.confirm();
  if (error instanceof InputError && !journal.position?.observer) {
    // The config is at fault and there are no results, so nothing should stand in the corrected one's way.
    removeRunFiles(folder);
    return error;
  }
  try {
    journal.abandon(error instanceof Error ? error.message : String(error));
  } catch {
    // A full disk may have no room for this either. The first error is the one to tell.
  }
  return error instanceof Error ? Object.assign(error, { resume }) : error;
}

export async function runSession(work: Work, session: Session): Promise<Summary> {
  const { loaded, checkpoint } = work;
  const { folder, lock, progress, signal, threads, device, checkpointSeconds } = session;
  const plan = planOf(loaded);
  const workload = workloadOf(loaded.problem, plan.method);
  const onWarning = (message: string): void => say(`warning: ${message}`);
  const { backend, reason } = await openBackend({ name: loaded.config.backend, threads, device, workload, onWarning });
  const recorder = new Recorder(folder, lock);
  const journal = new Journal({ recorder, checkpoint, problem: loaded.problem, backend, checkpointSeconds });
  try {
    journal.begin(loaded.files);
    progress.note(announce(work, backend, reason));
    const figures = join(folder, "figures");
    if (existsSync(figures)) progress.note(`The figures in ${figures} are out of date until they are drawn again`);
    session.onBegin?.();
    await runPipeline({ loaded, plan, backend, journal, progress, signal });
    return journal.save("done");
  } catch (error) {
    progress.close();
    sayWarnings([...journal.warnings]);
    throw settle(explained(loaded, error), journal, loaded.problem.time, session);
  } finally {
    recorder.close();
    await backend.dispose();
  }
}
