import type { Backend, Kernel, LeastSquares, NormalEquations } from "../backend/backend.ts";
import type { Node } from "../graph/node.ts";
import type { Problem } from "../problem/problem.ts";
import type { Monitor } from "../support/monitor.ts";
import type { Method } from "./method.ts";
import { createNetwork } from "./network/create.ts";
import type { Network } from "./network/network.ts";

export interface Context {
  readonly backend: Backend;
  readonly seed: number;
  readonly monitor: Monitor;
}

/** Compiles graphs when they are first run, and frees them together. */
export class Kernels {
  /** The number of systems assembled so far. */
  assemblies = 0;
  private readonly context: Context;
  private readonly compiled: { dispose(): void }[] = [];

  constructor(context: Context) {
    this.context = context;
  }

  evaluator(outputs: () => readonly Node[]): Kernel<Float64Array[]>["run"] {
    return this.lazily(() => this.context.backend.evaluator(outputs()));
  }

  assembler(system: () => LeastSquares): Kernel<NormalEquations>["run"] {
    const run = this.lazily(() => this.context.backend.assembler(system()));
    return (inputs) => {
      this.assemblies++;
      return run(inputs);
    };
  }

  adopt<Resource extends { dispose(): void }>(resource: Resource): Resource {
    this.compiled.push(resource);
    return resource;
  }

  dispose(): void {
    for (const kernel of this.compiled.splice(0)) kernel.dispose();
  }

  private lazily<Result>(compile: () => Kernel<Result>): Kernel<Result>["run"] {
    let kernel: Kernel<Result> | undefined;
    return async (inputs) => {
      await this.context.monitor.pulse();
      kernel ??= this.adopt(compile());
      return kernel.run(inputs);
    };
  }
}

/** A problem with a method, ready to compute. Its owner disposes of the kernels. */
export interface Model extends Context {
  readonly problem: Problem;
  readonly method: Method;
  readonly network: Network;
  readonly kernels: Kernels;
}

export function createModel(problem: Problem, method: Method, context: Context): Model {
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
