/** A run of the default method, against which the trials of a small network are measured. */
import type { MethodRequest } from "../../schema/method.ts";
import { grow } from "./growth.ts";
import type { DistanceFromPilot } from "./selection.ts";
import { distancesFrom } from "./trace.ts";
import type { Task } from "./trial.ts";

/** Undefined if the pilot did not get to the end. It only judges, so it runs in float64 whatever the backend. */
export async function flyPilot(task: Task, { sampler }: MethodRequest): Promise<DistanceFromPilot | undefined> {
  const onHost = { ...task, backend: task.backend.host ?? task.backend, memo: task.memo.part("pilot") };
  const { lower, upper } = sampler ?? {};
  // Of the request it keeps only what says where the solution lives.
  const pilot = await grow(onHost, lower && upper ? { sampler: { lower, upper } } : {});
  if (!pilot.path) return undefined;
  const distancesOf = await distancesFrom(onHost, pilot);
  const checkpoints = pilot.path.length;
  return async (trial) => Math.hypot(...(await distancesOf(trial))) / Math.sqrt(checkpoints);
}
