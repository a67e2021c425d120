import type { Backend, Kernel, LeastSquares, NormalEquations } from "../backend/backend.ts";
import type { Inputs } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import type { Monitor } from "../support/monitor.ts";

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

  private scalarsFor?: (inputs: Inputs) => Promise<Inputs["scalars"]>;

  constructor(context: Context) {
    this.context = context;
  }

  get backend(): Backend {
    return this.context.backend;
  }

  evaluator(outputs: () => readonly Node[]): Kernel<Float64Array[]>["run"] {
    return this.lazily(() => this.context.backend.evaluator(outputs()));
  }

  assembler(system: () => LeastSquares): Kernel<NormalEquations>["run"] {
    return this.lazily(() => this.context.backend.assembler(system()));
  }

  lazily<Result>(compile: () => Kernel<Result>): Kernel<Result>["run"] {
    let kernel: Kernel<Result> | undefined;
    return async (inputs) => {
      await this.context.monitor.pulse();
      kernel ??= this.adopt(compile());
      return kernel.run(this.scalarsFor ? { ...inputs, scalars: await this.scalarsFor(inputs) } : inputs);
    };
  }

  /** Has the scalars of every run completed first. */
  supply(scalarsFor: (inputs: Inputs) => Promise<Inputs["scalars"]>): void {
    this.scalarsFor = scalarsFor;
  }

  adopt<Resource extends { dispose(): void }>(resource: Resource): Resource {
    this.compiled.push(resource);
    return resource;
  }

  dispose(): void {
    for (const kernel of this.compiled.splice(0)) kernel.dispose();
  }
}
