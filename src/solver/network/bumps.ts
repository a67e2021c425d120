/** What the two Gaussian networks share: units with a coefficient, log-widths and a centre. */
import { mul, square, sum } from "../../graph/build.ts";
import type { Axis, Node } from "../../graph/node.ts";
import { covarianceOf, type Gaussian, type Mixture } from "../../maths/mixture.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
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

  /** θ for units at these places, with the given weight and, along each coordinate, width. */
  place(
    units: Mixture,
    weight: (unit: Gaussian) => number,
    widths: (unit: Gaussian) => number[] = deviations,
  ): Float64Array {
    const theta = this.layout.zeros();
    const logs = units.map((unit) => widths(unit).map(Math.log));
    const average = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;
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

export function deviations(unit: Gaussian): number[] {
  const covariance = covarianceOf(unit);
  return Array.from(unit.mean, (_, i) => Math.sqrt(covariance[i * unit.mean.length + i]));
}
