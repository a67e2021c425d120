/**
 * The trapezoidal rule for φ, along the straight lines on which the frame moves. A packet's translation, spreading and
 * rotation then cost no accuracy, and a point has the same z at both ends of the step.
 */
import type { Matrix } from "ml-matrix";
import type { Inputs, Points } from "../../../graph/interpret.ts";
import { toEntries } from "../../../maths/dense.ts";
import { combine, differenceQuotient } from "../../../maths/vector.ts";
import { diffusionRoot } from "../../../problem/diffusion.ts";
import { type Frame, frameOf, unpack } from "../../network/ridge-density.ts";
import type { Instant } from "../../sampler/sampler.ts";
import { matrixAt } from "../process.ts";
import { driftName } from "./equation.ts";
import { type LogModel, samplesAt, withTheta } from "./model.ts";

/** A step's equation at some points, as inputs for any θ in the new frame. */
export interface Collocation {
  readonly z: Points;
  readonly inputs: Inputs;
  /** φ' at the start. */
  readonly startRate: Float64Array;
}

export class Trapezoid {
  readonly step: number;
  private readonly model: LogModel;
  private readonly start: Instant;
  private readonly frame: Frame;
  private readonly velocity: Matrix;
  private readonly whitening: Matrix;

  /** Of the end's θ only the frame counts. */
  constructor(model: LogModel, start: Instant, step: number, theta: Float64Array) {
    const [from, to] = [unpack(model.d, start.theta), unpack(model.d, theta)];
    this.model = model;
    this.start = start;
    this.step = step;
    this.frame = frameOf(from);
    this.velocity = frameOf(to).sub(this.frame).div(step);
    this.whitening = to.whitening;
  }

  frameAt(t: number): Frame {
    return this.velocity
      .clone()
      .mul(t - this.start.t)
      .add(this.frame);
  }

  /** A square root of D, in the frame at the end. */
  noise(): Matrix {
    const root = diffusionRoot(this.model.process.diffusion);
    return this.linearPart(this.whitening).mmul(matrixAt(root, this.start.t + this.step));
  }

  /** The step is also to make up for the log-weights that the paths have gathered. */
  async collocate(z: Points, logWeights: Float64Array): Promise<Collocation> {
    const { start, step } = this;
    const [values, startRate] = await this.rateAt(start, z);
    const { inputs, divergence } = await this.sideAt(start.t + step, this.whitening, z);
    const known = combine(values, [step / 2, -step / 2, -1], [startRate, divergence, logWeights]);
    const columns = { ...inputs.columns, known };
    return { z, inputs: { ...inputs, columns, scalars: { lead: step / 2 } }, startRate };
  }

  /**
   * The rule's error at each point: its distance from the Adams-Moulton rule that also takes φ' at up to two earlier
   * times, the latest first. One would not do: where the frame's way bends, it leaves a steady loss of mass. With none,
   * it is the larger distance from Euler's rule.
   */
  async localError(z: Points, theta: Float64Array, earlier: readonly Instant[]): Promise<Float64Array> {
    const { start, step: h } = this;
    const nodes = [{ t: start.t + h, theta }, start, ...earlier];
    let table: Float64Array[] = [];
    for (const node of nodes) table.push((await this.rateAt(node, z))[1]);
    // Newton's divided differences, from the first on.
    const differences = nodes.slice(1).map((_, k) => {
      table = table.slice(1).map((next, i) => differenceQuotient(table[i], next, nodes[i].t - nodes[i + k + 1].t));
      return table[0];
    });
    const weights =
      earlier.length === 0 ? [h ** 2 / 2] : [0, h ** 3 / 6, (h ** 3 * (h + 2 * (start.t - earlier[0].t))) / 12];
    return combine(new Float64Array(z[0].length), weights.slice(0, differences.length), differences);
  }

  /** φ and φ' of a network at its own time. */
  private async rateAt({ t, theta }: Instant, z: Points): Promise<[Float64Array, Float64Array]> {
    const { inputs, divergence } = await this.sideAt(t, unpack(this.model.d, theta).whitening, z);
    const [values, rates] = await this.model.equation(theta).rate(withTheta(inputs, theta));
    return [values, combine(rates, [-1], [divergence])];
  }

  private async sideAt(t: number, whitening: Matrix, z: Points): Promise<{ inputs: Inputs; divergence: Float64Array }> {
    const { d, process } = this.model;
    const [place, velocity] = [toEntries(this.frameAt(t)), toEntries(this.velocity)];
    const vectors = { place, velocity, whitening: toEntries(whitening) };
    const found = await this.model.coefficients({ ...samplesAt(z), vectors, scalars: { t } });
    const drift = Object.fromEntries(found.slice(d, 2 * d).map((values, i) => [driftName(i), values]));
    const linear = this.linearPart(whitening);
    const diffusion = toEntries(linear.mmul(matrixAt(process.diffusion, t)).mmul(linear.transpose()));
    return { inputs: { ...samplesAt(found.slice(0, d), drift), vectors: { diffusion } }, divergence: found[2 * d] };
  }

  private linearPart(map: Matrix): Matrix {
    return map.subMatrix(0, this.model.d - 1, 0, this.model.d - 1);
  }
}
