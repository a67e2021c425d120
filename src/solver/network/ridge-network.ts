/** The network `log-ridge`: u = exp(a quadratic + ridge units), with its tails fenced in. */
import { inverse, Matrix } from "ml-matrix";
import { coordinates, exp, min, ONE } from "../../graph/build.ts";
import { substitute } from "../../graph/walk.ts";
import { toMatrix } from "../../maths/dense.ts";
import { entropyOf } from "../../maths/gaussian-density.ts";
import { type Moments, momentsOf } from "../../maths/mixture.ts";
import { choleskyFactor } from "../../maths/triangular.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { leavesOf } from "./layout.ts";
import type { Network, ParameterBlock } from "./network.ts";
import { innerProduct } from "./ridge.ts";
import { exponent, type Frame, idleRidge, type LogDensity, pack, unpack } from "./ridge-density.ts";
import { ridgeDistribution } from "./ridge-distribution.ts";
import { roofGraph } from "./ridge-fence.ts";

export function logRidgeNetwork({ dimension: d }: Problem, { units: count }: NetworkSettings): Network {
  const x = coordinates(d);
  const phi = exponent(x, count);
  const { layout } = phi;
  const declare = (name: string): ParameterBlock => layout.declare(name, "frame", []);
  const rows = x.map((_, i) => [...x.map((_, j) => `whitening${i + 1}x${j + 1}`), `shift${i + 1}`].map(declare));
  const z = new Map(x.map((leaf, i) => [leaf, innerProduct(leavesOf(rows[i]), [...x, ONE])]));
  const inFrame = [exp(min(phi.value, roofGraph(phi, x))), phi.units?.argument ?? ONE];
  const [output, components] = substitute(inFrame, (leaf) => z.get(leaf));
  return {
    outputs: [output],
    parameterNames: layout.names,
    blocks: layout.blocks,
    components,
    guess: (placement) => pack(padded(normalDensity(momentsOf(placement.units)), count)),
    distribution: (theta) => ridgeDistribution(unpack(d, theta)),
  };
}

/** The frame in which a law with these moments is standard. Not finite if the covariance is singular. */
export function standardFrame({ mean, covariance }: Moments): Frame {
  const d = mean.length;
  const root = choleskyFactor(covariance, d) ?? covariance.map(() => Number.NaN);
  const frame = Matrix.eye(d + 1).setSubMatrix(toMatrix(root, d), 0, 0);
  return frame.setColumn(d, [...mean, 1]);
}

/** Has no units. */
export function normalDensity(moments: Moments): LogDensity {
  const { mass, mean } = moments;
  const [d, frame] = [mean.length, standardFrame(moments)];
  const peak = Math.log(mass) + d / 2 - entropyOf({ mass, mean, root: Float64Array.from(frame.diag().slice(0, d)) });
  const hessian = Array.from(mean, (_, i) => [...Array<number>(i).fill(0), -1]).flat();
  const quadratic = Float64Array.from([peak, ...mean.map(() => 0), ...hessian]);
  return { quadratic, units: [], whitening: inverse(frame), radius: Math.sqrt(d), ceiling: peak + 1, mass };
}

/** With idle units added, up to `count`. */
export function padded(density: LogDensity, count: number): LogDensity {
  const idle = idleRidge(0, new Float64Array(density.whitening.rows - 1));
  return { ...density, units: Array.from({ length: count }, (_, k) => density.units[k] ?? idle) };
}
