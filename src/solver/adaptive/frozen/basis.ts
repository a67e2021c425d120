/** Frozen Gaussian units in few dimensions: their equations, and kernels that serve any number of them. */
import { mul, scalar } from "../../../graph/build.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Axis, Node } from "../../../graph/node.ts";
import { type Equation, equationsOf } from "../../galerkin/equations.ts";
import { inputsOf } from "../../galerkin/measure.ts";
import { type Mesh, Mesher } from "../../galerkin/mesh.ts";
import { nonlocalScalars } from "../../integrals/nonlocal.ts";
import { leastSquares, type Term } from "../../linear/least-squares.ts";
import { type SparseAssembler, sparseAssembler } from "../../linear/sparse.ts";
import { type Tiling, tiledEvaluator } from "../../linear/tiles.ts";
import type { Model } from "../../model.ts";
import { coefficientBlocks } from "../../network/layout.ts";
import type { Instant } from "../../sampler/sampler.ts";
import { energyEquations } from "./energy.ts";

export type Evaluator = (inputs: Inputs, tiling: Tiling) => Promise<Float64Array[]>;

const weightName = (field: number): string => `inverse scale ${field}`;

export class Basis {
  /** Of a few units. Its graphs are resized for each tile. */
  readonly model: Model;
  readonly mesher: Mesher;
  /** Their weights hold each field's scale. */
  readonly equations: readonly Equation[];
  /** Those of the fields, without the boundary's penalties. */
  readonly interior: readonly Equation[];
  private readonly axis: Axis;
  private readonly integrals: ReturnType<typeof nonlocalScalars>;

  constructor(model: Model) {
    this.model = model;
    this.mesher = new Mesher(model);
    this.axis = model.network.components.axes[0];
    this.integrals = nonlocalScalars(model);
    const stated = equationsOf(model);
    this.equations = [...stated, ...energyEquations(model.problem, stated)].map((equation) => ({
      ...equation,
      weight: mul(scalar(weightName(equation.field)), equation.weight),
    }));
    this.interior = this.equations.slice(0, model.problem.fields.length);
  }

  evaluator(outputs: readonly Node[]): Evaluator {
    return tiledEvaluator(this.model.kernels, this.axis, outputs);
  }

  assembler(terms: readonly Term[]): SparseAssembler {
    const { kernels, network } = this.model;
    return sparseAssembler(kernels, this.axis, leastSquares(terms, coefficientBlocks(network.blocks)));
  }

  inputs({ samples }: Mesh, instant: Instant, scales: readonly number[], more: Partial<Inputs> = {}): Inputs {
    const weights = Object.fromEntries(scales.map((scale, field) => [weightName(field), 1 / scale]));
    return inputsOf(samples, instant, { ...more, scalars: { ...weights, ...more.scalars } });
  }

  /** Adds what the right-hand sides need besides. */
  async withIntegrals(inputs: Inputs, { tiling }: Mesh): Promise<Inputs> {
    return { ...inputs, scalars: await this.integrals({ inputs, tiling }) };
  }
}
