/** Kernels for any number of local units: tile by tile, or axis by axis where they form a lattice. */

import type { Projection } from "../../backend/backend.ts";
import type { Inputs } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { lazy } from "../../support/lazy.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks } from "../network/layout.ts";
import { Grid } from "./kronecker/grid.ts";
import { gridEvaluator } from "./kronecker/kernels.ts";
import { gridAssembler } from "./kronecker/system.ts";
import { leastSquares, type Term } from "./least-squares.ts";
import { sparseAssembler } from "./sparse.ts";
import type { LinearSystem } from "./system.ts";
import { type Tiling, tiledEvaluator } from "./tiles.ts";

/** Which units meet which samples. */
export type Incidence = Tiling | Grid;

export type LocalEvaluator = (inputs: Inputs, incidence: Incidence) => Promise<Float64Array[]>;

/** For the coefficients. */
export interface LocalAssembler {
  assemble(inputs: Inputs, incidence: Incidence): Promise<LinearSystem>;
  /** F and ‖r‖² alone. */
  project(inputs: Inputs, incidence: Incidence): Promise<Projection>;
}

export function localEvaluator(model: Model, outputs: readonly Node[]): LocalEvaluator {
  const byTiles = tiledEvaluator(model.kernels, model.network.components.axes[0], outputs);
  const byAxes = lazy(() => gridEvaluator(model, outputs));
  return (inputs, on) => (on instanceof Grid ? byAxes()(inputs, on) : byTiles(inputs, on));
}

export function localAssembler(model: Model, terms: readonly Term[]): LocalAssembler {
  const { kernels, network } = model;
  const byTiles = lazy(() =>
    sparseAssembler(kernels, network.components.axes[0], leastSquares(terms, coefficientBlocks(network.blocks))),
  );
  const byAxes = lazy(() => gridAssembler(model, terms));
  return {
    assemble: (inputs, on) => (on instanceof Grid ? byAxes().assemble(inputs, on) : byTiles().assemble(inputs, on)),
    project: (inputs, on) => (on instanceof Grid ? byAxes().project(inputs, on) : byTiles().project(inputs, on)),
  };
}
