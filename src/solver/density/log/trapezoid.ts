/**
 * The trapezoidal rule for φ, along the straight lines on which the frame moves. A packet's translation, spreading and
 * rotation then cost no accuracy, and a point has the same z at both ends of the step.
 */
import type { Matrix } from "ml-matrix";
import type { Inputs, Points } from "../../../graph/interpret.ts";
import { toEntries } from "../../../maths/dense.ts";
import { combine } from "../../../maths/vector.ts";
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
  /** φ' at the start, and ∇·b at the end. */
  readonly startRate: Float64Array;
  readonly divergence: Float64Array;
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
    return { z, inputs: { ...inputs, columns, scalars: { lead: step / 2 } }, startRate, divergence };
  }

  /**
   * The rule's error h³φ'''/12 at each point, from φ' at both ends and at an earlier time. The first step has none, and
   * gets the larger error of Euler's rule.
   */
  async localError(at: Collocation, theta: Float64Array, earlier: Instant | null): Promise<Float64Array> {
    const [, after] = await this.model.equation(theta).rate(withTheta(at.inputs, theta));
    const change = combine(after, [-1, -1], [at.divergence, at.startRate]);
    if (!earlier) return change.map((entry) => (this.step / 2) * entry);
    const [, before] = await this.rateAt(earlier, at.z);
    const [h, back] = [this.step, this.start.t - earlier.t];
    const [ahead, behind] = [h, back].map((length) => h ** 3 / (6 * (h + back) * length));
    return change.map((entry, s) => ahead * entry - behind * (at.startRate[s] - before[s]));
  }

  /** φ and φ' of a network at its own time. */
  private async rateAt({ t, theta }: Instant, z: Points): Promise<[Float64Array, Float64Array]> {
    const { inputs, divergence } = await this.sideAt(t, unpack(this.model.d, theta).whitening, z);
    const [values, rates] = await this.model.equation(theta).rate(withTheta(inputs, theta));
    return [values, combine(rates, [-1], [divergence])];
  }

  private async sideAt(t: number, whitening: Matrix, z: Points): Promise<Pick<Collocation, "inputs" | "divergence">> {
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
