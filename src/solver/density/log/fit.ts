/**
 * The least-squares problem of one step. After each move of the units, the parameters in which φ is linear are solved
 * for anew (variable projection; Golub and Pereyra 1973), which lets the moves be orders of magnitude longer.
 */
import type { Inputs } from "../../../graph/interpret.ts";
import { combine, dot } from "../../../maths/vector.ts";
import { coefficientDamping, marquardt } from "../../damping.ts";
import type { LinearSystem } from "../../linear/system.ts";
import { regularizedSolver, type Solution } from "../../linear/tikhonov.ts";
import { coefficientBlocks } from "../../network/layout.ts";
import { fittedSize, quadraticSize, unitCount } from "../../network/ridge-density.ts";
import { descend } from "../../optimizer/gauss-newton.ts";
import { type LogModel, withTheta } from "./model.ts";

export interface Fit {
  readonly theta: Float64Array;
  readonly damping: number;
}

/** The spread of a normal prior on the units, in the frame. It keeps those that few paths see from running away. */
export const TYPICAL = { coefficient: 3, bias: 5, weight: 2 };
/** Iterations end when one gains less than this share. */
const SETTLED = 0.03;

export class StepProblem {
  readonly model: LogModel;
  readonly inputs: Inputs;
  /** Of what no network of this size can fit. */
  readonly variance: number;

  constructor(model: LogModel, inputs: Inputs, variance: number) {
    this.model = model;
    this.inputs = inputs;
    this.variance = variance;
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
  async linearStep(theta: Float64Array): Promise<Solution | undefined> {
    const { linearSystem, blocks } = this.model.equation(theta);
    const system = this.withPrior(await linearSystem(withTheta(this.inputs, theta)), theta);
    const solve = regularizedSolver(this.model.task.backend.epsilon, coefficientBlocks(blocks));
    return solve(system, { damping: coefficientDamping(false) });
  }

  /** θ after such a step, if that is better. */
  async project(theta: Float64Array): Promise<Float64Array> {
    const moved = await this.projected(theta);
    return (await this.cost(moved)) < (await this.cost(theta)) ? moved : theta;
  }

  /** Only the units' places are damped. */
  dampingWeights(theta: Float64Array): Float64Array {
    const linear = quadraticSize(this.model.d) + unitCount(this.model.d, theta);
    return theta.map((_, i) => Number(i >= linear));
  }

  async improve(start: Fit, iterations: number): Promise<Fit> {
    let { theta, damping } = start;
    const { system, blocks } = this.model.equation(theta);
    const solve = regularizedSolver(this.model.task.backend.epsilon, blocks);
    const weights = this.dampingWeights(theta);
    let latest = theta;
    const objective = {
      linearize: async (x: Float64Array) => this.withPrior(await system(withTheta(this.inputs, x)), x),
      cost: async (x: Float64Array) => {
        latest = await this.projected(x);
        return this.cost(latest);
      },
    };
    for (let k = 0; k < iterations; k++) {
      const { before, cost, step } = await descend(objective, theta, { damping, weights }, solve);
      if (!step) break;
      const promised = Math.max(before - step.residualSquare, Number.MIN_VALUE);
      [theta, damping] = [latest, marquardt.afterSuccess(step.damping, (before - cost) / promised)];
      if (cost - step.residualSquare < SETTLED * cost) break;
    }
    return { theta, damping };
  }

  private async projected(theta: Float64Array): Promise<Float64Array> {
    const step = await this.linearStep(theta);
    return step ? combine(theta, [1], [step.delta]) : theta;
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
