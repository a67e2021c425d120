/** Chooses how a sampled least-squares problem is assembled and solved. */
import type { LeastSquares } from "../../backend/backend.ts";
import { LIMITS } from "../../support/limits.ts";
import type { Model } from "../model.ts";
import { countEntries } from "../network/layout.ts";
import type { ParameterBlock } from "../network/network.ts";
import { denseSystem } from "./dense.ts";
import { leastSquares, type Term } from "./least-squares.ts";
import { compileSparse } from "./local/system.ts";
import { compileMatrixFree } from "./matrix-free/system.ts";
import { compileSubset } from "./subset.ts";
import type { Assembler } from "./system.ts";

/** From about so many unknowns on, conjugate gradients are faster than forming M, if most are the weights of layers. */
const MOST_DENSE_WITH_LAYERS = 3000;

function solverFor(blocks: readonly ParameterBlock[]): "dense" | "matrix-free" {
  const hasLayers = blocks.some(({ axes }) => axes.length > 1);
  return countEntries(blocks) > (hasLayers ? MOST_DENSE_WITH_LAYERS : LIMITS.denseUnknowns) ? "matrix-free" : "dense";
}

/** The unknowns are the entries of `blocks`, which are a prefix of θ. */
export function compileSystem(model: Model, terms: readonly Term[], blocks: readonly ParameterBlock[]): Assembler {
  const { kernels, backend, method } = model;
  const graphs = (): LeastSquares => leastSquares(terms, blocks);
  const assemble = kernels.assembler(graphs);
  const dense: Assembler = async (inputs) => denseSystem(backend, await assemble(inputs));
  const solver = method.galerkin.solver ?? solverFor(blocks);
  const whole = solver === "dense" ? dense : compileMatrixFree(model, graphs);
  const part = compileSubset(model, graphs);
  const sparse = method.galerkin.solver ? undefined : compileSparse(model, graphs, blocks);
  return async (inputs) => {
    kernels.assemblies++;
    if (inputs.subset) return part(inputs, inputs.subset);
    return (await sparse?.(inputs)) ?? whole(inputs);
  };
}
