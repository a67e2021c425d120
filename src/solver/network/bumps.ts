/**
 * What the two Gaussian networks share: units with a coefficient, log-widths and a centre. A full covariance adds a
 * shear: z_i = (y_i + Σ_{j<i} shear_ij y_j) / width_i, with y = x − centre.
 */
import { add, mul, square, sum } from "../../graph/build.ts";
import type { Axis, Node } from "../../graph/node.ts";
import { deviationOf } from "../../maths/gaussian-density.ts";
import { covarianceOf, type Gaussian, type Mixture } from "../../maths/mixture.ts";
import { choleskyFactor, invertLower } from "../../maths/triangular.ts";
import { average } from "../../maths/vector.ts";
import type { Problem } from "../../problem/problem.ts";
import { lazy } from "../../support/lazy.ts";
import type { NetworkSettings } from "../method.ts";
import { entriesOf, fillBlock, Layout } from "./layout.ts";
import type { Heights, Network, ParameterBlock } from "./network.ts";

export class Bumps {
  readonly layout = new Layout();
  readonly axis: Axis;
  readonly coefficients: ParameterBlock[];
  /** One for each coordinate; an isotropic network repeats one block. */
  readonly logWidths: ParameterBlock[];
  readonly centres: ParameterBlock[];
  /** Empty lists unless the covariance is full. */
  readonly shears: ParameterBlock[][];
  readonly isotropic: boolean;
  readonly full: boolean;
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
    this.full = settings.covariance === "full" && d > 1;
    this.shears = this.centres.map((_, i) =>
      this.layout.declareVector(`shear${i + 1}_`, "shear", this.full ? i : 0, this.axis),
    );
  }

  sheared(offsets: readonly Node[]): Node[] {
    return offsets.map((y, i) => add(y, ...this.shears[i].map((shear, j) => mul(shear.leaf, offsets[j]))));
  }

  shapes(theta: Float64Array, mass: (unit: number) => number = () => 1): Mixture {
    return Array.from({ length: this.axis.size }, (_, k) => ({
      mass: mass(k),
      mean: entriesOf(this.centres, theta, k),
      root: this.rootOf(theta, k),
    }));
  }

  private rootOf(theta: Float64Array, k: number): Float64Array {
    const widths = entriesOf(this.logWidths, theta, k);
    const d = widths.length;
    for (let i = 0; i < d; i++) widths[i] = Math.exp(widths[i]);
    if (!this.full) return widths;
    const whitening = new Float64Array(d * d);
    widths.forEach((width, i) => {
      whitening[i * d + i] = 1 / width;
      for (let j = 0; j < i; j++) whitening[i * d + j] = theta[this.shears[i][j].offset + k] / width;
    });
    return invertLower(whitening, d);
  }

  /** The units' weighted sums, built on demand: of most sizes that a run passes through, it needs only the layout. */
  graphs(unit: () => Node): Pick<Network, "outputs" | "components" | "blocks" | "parameterNames"> {
    const { layout, axis, coefficients, nonnegative } = this;
    const components = lazy(unit);
    const outputs = lazy(() =>
      coefficients.map(({ leaf }) => sum(axis, mul(nonnegative ? square(leaf) : leaf, components()))),
    );
    return {
      blocks: layout.blocks,
      get outputs() {
        return outputs();
      },
      get components() {
        return components();
      },
      get parameterNames() {
        return layout.names;
      },
    };
  }

  weight(theta: Float64Array, field: number, unit: number): number {
    const coefficient = theta[this.coefficients[field].offset + unit];
    return this.nonnegative ? coefficient ** 2 : coefficient;
  }

  /** A unit's height is its coefficient times each of its widths to this power. Non-negative units cannot cancel. */
  heights(power: number): Network["heights"] {
    if (this.nonnegative) return undefined;
    const blocks = power === 0 ? [] : [...new Set(this.logWidths)];
    const each = (power * this.logWidths.length) / blocks.length;
    const ofUnit = (k: number): Heights[number] => blocks.map(({ offset }) => ({ index: offset + k, power: each }));
    return () => this.coefficients.flatMap(() => Array.from({ length: this.axis.size }, (_, k) => ofUnit(k)));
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
    if (this.full) for (const [k, unit] of units.entries()) this.shear(theta, k, unit);
    return theta;
  }

  private shear(theta: Float64Array, k: number, unit: Gaussian): void {
    const d = unit.mean.length;
    const root = choleskyFactor(covarianceOf(unit), d);
    if (!root) return;
    const whitening = invertLower(root, d);
    for (let i = 0; i < d; i++) {
      theta[this.logWidths[i].offset + k] = Math.log(root[i * d + i]);
      for (let j = 0; j < i; j++) theta[this.shears[i][j].offset + k] = whitening[i * d + j] * root[i * d + i];
    }
  }
}

export const deviations = (unit: Gaussian): number[] => Array.from(unit.mean, (_, i) => deviationOf(unit, i));

/** The shortest way that a difference along an axis stands for. */
export const nearestImage = (difference: number, period: number | undefined): number =>
  period ? difference - period * Math.round(difference / period) : difference;
