import type { Resolved } from "../method.ts";
import { type Model, withModel } from "../model.ts";
import type { Task } from "../strategy.ts";
import { methodAt } from "./method.ts";

/** Paths add up small differences of large numbers, and users' formulas may overflow, so both stay in float64. */
export function onHost<Result>(
  task: Task,
  resolved: Resolved,
  units: number,
  use: (model: Model) => Promise<Result>,
): Promise<Result> {
  const { problem, backend } = task;
  return withModel(problem, methodAt(problem, resolved, units), { ...task, backend: backend.host ?? backend }, use);
}
