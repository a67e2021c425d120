/** What the two Gaussian networks share: units with a coefficient, log-widths and a centre. */
import { mul, square, sum } from "../../graph/build.ts";
import type { Axis, Node } from "../../graph/node.ts";
import { deviationOf } from "../../maths/gaussian-density.ts";
import type { Gaussian, Mixture } from "../../maths/mixture.ts";
import { average } from "../../maths/vector.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import type { Heights } from "../optimizer/ridge.ts";
import { fillBlock, Layout } from "./layout.ts";
import type { ParameterBlock } from "./network.ts";

export class Bumps {
  readonly layout = new Layout();
  readonly axis: Axis;
  readonly coefficients: ParameterBlock[];
  /** One for each coordinate; an isotropic network repeats one block. */
  readonly logWidths: ParameterBlock[];
  readonly centres: ParameterBlock[];
  readonly isotropic: boolean;
  private readonly nonnegative: boolean;

  constructor(problem: Problem, settings: NetworkSettings) {
    const d = problem.dimension;
    this.axis = { name: "unit", size: settings.units };
    this.nonnegative = settings.nonnegative ?? false;
    this.isotropic = d === 1 || (settings.covariance ?? "isotropic") === "isotropic";
    this.coefficients = this.layout.declareCoefficients(problem, this.axis);
    this.logWidths = this.isotropic
      ? Array(d).fill(this.layout.declare("log_width", "width", [this.axis]))
      : this.layout.declareVector("log_width", "width", d, this.axis);
    this.centres = this.layout.declareVector("centre", "centre", d, this.axis);
  }

  /** The weighted sum of the units, for each field. */
  outputs(unit: Node): Node[] {
    return this.coefficients.map(({ leaf }) => sum(this.axis, mul(this.nonnegative ? square(leaf) : leaf, unit)));
  }

  weight(theta: Float64Array, field: number, unit: number): number {
    const coefficient = theta[this.coefficients[field].offset + unit];
    return this.nonnegative ? coefficient ** 2 : coefficient;
  }

  /** A unit's height is its coefficient times each of its widths to this power. Non-negative units cannot cancel. */
  heights(power: number): Heights | undefined {
    if (this.nonnegative) return undefined;
    const blocks = power === 0 ? [] : [...new Set(this.logWidths)];
    const each = (power * this.logWidths.length) / blocks.length;
    const ofUnit = (k: number): Heights[number] => blocks.map(({ offset }) => ({ index: offset + k, power: each }));
    return this.coefficients.flatMap(() => Array.from({ length: this.axis.size }, (_, k) => ofUnit(k)));
  }

  /** θ for units at these places, with the given weights. */
  place(units: Mixture, weight: (unit: Gaussian) => number): Float64Array {
    const theta = this.layout.zeros();
    const logs = units.map((unit) => deviations(unit).map(Math.log));
    for (const block of this.coefficients) {
      fillBlock(theta, block, (k) => (this.nonnegative ? Math.sqrt(Math.abs(weight(units[k]))) : weight(units[k])));
    }
    this.centres.forEach((block, i) => {
      fillBlock(theta, block, (k) => units[k].mean[i]);
      fillBlock(theta, this.logWidths[i], (k) => (this.isotropic ? average(logs[k]) : logs[k][i]));
    });
    return theta;
  }
}

export const deviations = (unit: Gaussian): number[] => Array.from(unit.mean, (_, i) => deviationOf(unit, i));
