/** What a step allows its assemblies. */
import { randomStream } from "../../maths/random.ts";
import { hidesSinglePrecision } from "../damping.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { drawSubset } from "./subset.ts";
import type { AssemblyOptions } from "./system.ts";

/** All stages and attempts of a step have the same subset. `damping` is the λ that it starts with. */
export function assemblyOptions({ method, network, seed }: Model, step: number, damping: number): AssemblyOptions {
  const { subset = Infinity } = method.galerkin;
  const size = countEntries(method.network.frozen ? coefficientBlocks(network.blocks) : network.blocks);
  return {
    subset: subset < size ? drawSubset(size, subset, randomStream(seed, "subset", step)) : undefined,
    singlePrecision: hidesSinglePrecision(method, damping),
  };
}
