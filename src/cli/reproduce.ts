import { join } from "node:path";
import { contentsOf } from "../output/folder.ts";
import { planTasks, type Request } from "../reproduce/plan.ts";
import { readExperiments, readFigures } from "../reproduce/programme.ts";
import { runTasks } from "../reproduce/tasks.ts";
import { counted, say } from "../run/wording.ts";

export async function reproduce(experiments: string[], options: Partial<Request>): Promise<void> {
  const request = { ...options, out: options.out ?? join("out", options.quick ? "paper-quick" : "paper") };
  // Refuses a file in the folder's place.
  contentsOf(request.out);
  const tasks = planTasks(readExperiments(), experiments, request);
  const failed = await runTasks(tasks.filter((task) => task.isWanted));

  say("\nDrawing the figures");
  const { publish } = await import("../reproduce/publish.ts");
  const { count, index } = await publish(readFigures(), tasks, request);
  say(`Drew ${counted(count, "figure")}${request.quick ? " from reduced runs" : ""}; see ${index}`);
  for (const { id, isComparison } of failed) {
    say(isComparison ? `The comparison ${id} failed, and is drawn as far as it got.` : `error: ${id} failed`);
    if (!isComparison) process.exitCode = 1;
  }
}
