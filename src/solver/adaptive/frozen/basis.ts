/** Frozen Gaussian units in few dimensions: their equations, and kernels that serve any number of them. */
import { mul, scalar } from "../../../graph/build.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { type Equation, equationsOf } from "../../galerkin/equations.ts";
import { inputsOf } from "../../galerkin/measure.ts";
import { type Mesh, Mesher } from "../../galerkin/mesh.ts";
import { nonlocalScalars } from "../../integrals/nonlocal.ts";
import type { Term } from "../../linear/least-squares.ts";
import { type LocalAssembler, type LocalEvaluator, localAssembler, localEvaluator } from "../../linear/local.ts";
import type { Model } from "../../model.ts";
import type { Instant } from "../../sampler/sampler.ts";
import { scalesOf } from "../scales.ts";
import type { Scales } from "../state.ts";
import { dampingTerms, type LinearTerm, transferTerms } from "./decay.ts";
import { energyEquations, waveTerms } from "./energy.ts";
import { slackOf, smoothWavesOf } from "./wavefronts.ts";

const weightName = (field: number): string => `inverse scale ${field}`;

export class Basis {
  /** Of a few units. Its graphs are resized for each tile. */
  readonly model: Model;
  readonly mesher: Mesher;
  /** Their weights hold each field's scale. */
  readonly equations: readonly Equation[];
  /** Those of the fields, without the boundary's penalties. */
  readonly interior: readonly Equation[];
  /** What the linearised equations do to a misfit or a residual. */
  readonly terms: readonly LinearTerm[];
  /** Those of waves, for residuals alone: a misfit keeps its energy. */
  readonly waveTerms: readonly LinearTerm[];
  private readonly slack: readonly number[];
  private readonly integrals: ReturnType<typeof nonlocalScalars>;

  constructor(model: Model, tolerance: number) {
    this.model = model;
    this.slack = slackOf(model.problem, tolerance);
    this.mesher = new Mesher(model);
    this.integrals = nonlocalScalars(model);
    const stated = equationsOf(model);
    const waves = smoothWavesOf(model.problem, tolerance);
    this.equations = [...stated, ...energyEquations(waves, stated)].map((equation) => ({
      ...equation,
      weight: mul(scalar(weightName(equation.field)), equation.weight),
    }));
    const weights = model.problem.fields.map((_, field) => scalar(weightName(field)));
    this.terms = [...dampingTerms(model.problem), ...transferTerms(model.problem, weights)];
    this.waveTerms = waveTerms(waves, stated.length);
    this.interior = this.equations.slice(0, model.problem.fields.length);
  }

  /** As `scalesOf`, with a looser one for a field that cannot be held to the tolerance. */
  scalesOf(
    t: number,
    valueNorms: readonly number[],
    rhsNorms: readonly number[],
    before?: Scales,
    step?: number,
  ): Scales {
    const scales = scalesOf(this.model.problem, t, valueNorms, rhsNorms, before, step);
    return { ...scales, current: scales.current.map((scale, k) => scale * this.slack[k]) };
  }

  evaluator(outputs: readonly Node[]): LocalEvaluator {
    return localEvaluator(this.model, outputs);
  }

  assembler(terms: readonly Term[]): LocalAssembler {
    return localAssembler(this.model, terms);
  }

  inputs({ samples }: Mesh, instant: Instant, scales: readonly number[], more: Partial<Inputs> = {}): Inputs {
    const weights = Object.fromEntries(scales.map((scale, field) => [weightName(field), 1 / scale]));
    return inputsOf(samples, instant, { ...more, scalars: { ...weights, ...more.scalars } });
  }

  /** Adds what the right-hand sides need besides. */
  async withIntegrals(inputs: Inputs, { incidence }: Mesh): Promise<Inputs> {
    return { ...inputs, scalars: await this.integrals({ inputs, incidence }) };
  }
}
