/** Does what is left of the tasks, one after another. */
import { readSummary } from "../output/summary.ts";
import { runConfig } from "../run/run.ts";
import { Stopped } from "../run/stop.ts";
import { say } from "../run/wording.ts";
import { NumericalError } from "../support/errors.ts";
import type { Task } from "./plan.ts";

async function succeeds({ folder, options }: Task, heading: string): Promise<boolean> {
  const earlier = readSummary(folder);
  // A run that failed would fail again in the same way.
  if (earlier?.status === "done" || earlier?.status === "failed") {
    say(`${heading}: ${earlier.status === "done" ? "already done" : `failed earlier: ${earlier.failure}`}`);
    return earlier.status === "done";
  }
  say(`\n${heading}`);
  try {
    await runConfig(options);
    return true;
  } catch (error) {
    if (error instanceof Stopped) throw new Stopped(error.cause, ". Run the same command again to do what is left.");
    if (!(error instanceof NumericalError)) throw error;
    say(`Failed: ${error.message}`);
    return false;
  }
}

/** Returns those that failed numerically, which does not hold up the others. */
export async function runTasks(tasks: readonly Task[]): Promise<Task[]> {
  const failed: Task[] = [];
  for (const [index, task] of tasks.entries()) {
    if (!(await succeeds(task, `[${index + 1}/${tasks.length}] ${task.id}`))) failed.push(task);
  }
  return failed;
}
