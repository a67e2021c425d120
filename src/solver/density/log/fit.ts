/**
 * The least-squares problem of one step. After each move of the units, the parameters in which φ is linear are solved
 * for anew (variable projection; Golub and Pereyra 1973), which lets the moves be orders of magnitude longer.
 */
import { type AssemblyInputs, SINGLE_EPSILON } from "../../../backend/backend.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import { average, combine, dot } from "../../../maths/vector.ts";
import { carriedDamping, coefficientDamping, marquardt } from "../../damping.ts";
import type { LinearSystem } from "../../linear/system.ts";
import { type RegularizedSolver, regularizedSolver, type Solution } from "../../linear/tikhonov.ts";
import { coefficientBlocks } from "../../network/layout.ts";
import { fittedSize, quadraticSize, unitCount } from "../../network/ridge-density.ts";
import { descend } from "../../optimizer/gauss-newton.ts";
import { type LogModel, withTheta } from "./model.ts";

export interface Fit {
  readonly theta: Float64Array;
  readonly damping: number;
}

/** Units are sought while the error is above this share of the tolerance. */
export const AIM = 0.4;
/**
 * The spread of a normal prior on the units, in the frame. It keeps those that few paths see from running away, and
 * large coefficients from cancelling on the paths and raising hills beside them.
 */
export const TYPICAL = { coefficient: 5, bias: 20, weight: 10 };
/** Iterations end when one gains less than this share. */
const SETTLED = 0.03;
/** A newborn unit is damped as if it had this coefficient. */
const SMALL_COEFFICIENT = 0.1;
/** float32 hides the directions of M below about its ε, so it serves where the residual is above the root of that. */
const FINEST_IN_SINGLE = Math.sqrt(SINGLE_EPSILON);

export class StepProblem {
  readonly model: LogModel;
  readonly inputs: Inputs;
  /** Of what no network of this size can fit. */
  readonly variance: number;

  constructor(model: LogModel, inputs: Inputs, scatter: number) {
    this.model = model;
    this.inputs = inputs;
    this.variance = Math.max(scatter, AIM * model.settings.tolerance) ** 2;
  }

  /** The inputs of a system in all parameters. Its solution is only a direction, which `project` then makes good. */
  forAllParameters(theta: Float64Array): AssemblyInputs {
    return {
      ...withTheta(this.inputs, theta),
      singlePrecision: this.variance >= FINEST_IN_SINGLE ** 2,
    };
  }

  async residuals(theta: Float64Array): Promise<Float64Array> {
    return (await this.model.equation(theta).residuals(withTheta(this.inputs, theta)))[1];
  }

  async cost(theta: Float64Array): Promise<number> {
    const residuals = await this.residuals(theta);
    const prior = this.priorWeights(theta).reduce((sum, weight, i) => sum + weight * theta[i] ** 2, 0);
    return dot(residuals, residuals) + prior;
  }

  withPrior(system: LinearSystem, theta: Float64Array): LinearSystem {
    const weights = this.priorWeights(theta).slice(0, system.vector.length);
    return system.withRows(
      weights.map((weight, index) => ({ entries: [{ index, slope: 1 }], target: -theta[index], weight })),
    );
  }

  /** One Gauss-Newton step in the linear parameters. */
  async linearStep(theta: Float64Array): Promise<(Solution & { before: number }) | undefined> {
    const { linearSystem, blocks } = this.model.equation(theta);
    const system = this.withPrior(await linearSystem(withTheta(this.inputs, theta)), theta);
    const solve = regularizedSolver(this.model.task.backend.epsilon, coefficientBlocks(blocks));
    const step = await solve(system, { damping: coefficientDamping(false) });
    const places = this.priorWeights(theta).map((weight, i) => (i < system.vector.length ? 0 : weight * theta[i] ** 2));
    return step && { ...step, before: places.reduce((sum, term) => sum + term, system.targetSquare) };
  }

  /** θ after such a step, if that is better. */
  async project(start: Float64Array): Promise<{ theta: Float64Array; cost: number }> {
    const step = await this.linearStep(start);
    const theta = step ? combine(start, [1], [step.delta]) : start;
    const [before, cost] = [step?.before ?? Number.NaN, await this.cost(theta)];
    return cost > before ? { theta: start, cost: before } : { theta, cost };
  }

  /**
   * Only the units' places are damped, each in proportion to the residual and to its own coefficient, which sets how
   * far its linearisation holds. λ then means the same before and after a birth.
   */
  solver(theta: Float64Array): RegularizedSolver {
    const { d, task } = this.model;
    const [first, count] = [quadraticSize(d), unitCount(d, theta)];
    const blocks = this.model.equation(theta).blocks.map((block) => ({ ...block, kind: "any" }));
    const solve = regularizedSolver(task.backend.epsilon, blocks);
    return (system, { damping }) => {
      const scale = Math.sqrt(system.targetSquare * this.inputs.count) / average(system.diagonal);
      const weights = system.diagonal.map((_, i) =>
        i < first + count ? 0 : scale * (SMALL_COEFFICIENT + Math.abs(theta[first + ((i - first) % count)])),
      );
      return solve(system, { damping, weights });
    };
  }

  async improve(start: Fit, iterations: number): Promise<Fit> {
    let [theta, damping] = [start.theta, carriedDamping(start.damping)];
    const { system } = this.model.equation(theta);
    let latest = { theta, cost: 0 };
    const objective = {
      linearize: async (x: Float64Array) => this.withPrior(await system(this.forAllParameters(x)), x),
      cost: async (x: Float64Array) => {
        latest = await this.project(x);
        return latest.cost;
      },
    };
    for (let k = 0; k < iterations; k++) {
      const { before, cost, step } = await descend(objective, theta, { damping }, this.solver(theta));
      if (!step) break;
      const promised = Math.max(before - step.residualSquare, Number.MIN_VALUE);
      [theta, damping] = [
        latest.theta,
        carriedDamping(marquardt.afterSuccess(step.damping, (before - cost) / promised)),
      ];
      if (before - cost < SETTLED * cost) break;
    }
    return { theta, damping };
  }

  private priorWeights(theta: Float64Array): number[] {
    const { d } = this.model;
    const count = unitCount(d, theta);
    return Array.from({ length: fittedSize(d, count) }, (_, i) => {
      const block = Math.floor((i - quadraticSize(d)) / count);
      if (i < quadraticSize(d)) return 0;
      return this.variance / ([TYPICAL.coefficient, TYPICAL.bias][block] ?? TYPICAL.weight) ** 2;
    });
  }
}
