import type { Problem } from "../problem/problem.ts";
import { type Context, Kernels } from "./context.ts";
import type { Method } from "./method.ts";
import { createNetwork } from "./network/create.ts";
import type { Network } from "./network/network.ts";

/** A problem with a method and a network of one size, ready to compute. Its owner disposes of the kernels. */
export interface Model extends Context {
  readonly problem: Problem;
  readonly method: Method;
  readonly network: Network;
  readonly kernels: Kernels;
}

export function createModel(problem: Problem, method: Method, { backend, seed, monitor }: Context): Model {
  const context = { backend, seed, monitor };
  const network = createNetwork(problem, method.network);
  return { ...context, problem, method, network, kernels: new Kernels(context) };
}

export async function withModel<Result>(
  problem: Problem,
  method: Method,
  context: Context,
  use: (model: Model) => Promise<Result>,
): Promise<Result> {
  const model = createModel(problem, method, context);
  try {
    return await use(model);
  } finally {
    model.kernels.dispose();
  }
}
