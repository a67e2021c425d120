/** Chooses how a sampled least-squares problem is assembled and solved. */
import type { Model } from "../model.ts";
import type { ParameterBlock } from "../network/network.ts";
import { denseSystem } from "./dense.ts";
import { leastSquares, type Term } from "./least-squares.ts";
import type { Assembler } from "./system.ts";

/** The unknowns are the entries of `blocks`, which are a prefix of θ. */
export function compileSystem(model: Model, terms: readonly Term[], blocks: readonly ParameterBlock[]): Assembler {
  const { kernels, backend } = model;
  const assemble = kernels.assembler(() => leastSquares(terms, blocks));
  return async (inputs) => {
    kernels.assemblies++;
    return denseSystem(backend, await assemble(inputs));
  };
}
