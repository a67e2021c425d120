/**
 * An ensemble of paths of the process, by the stochastic Heun scheme. Each increment of the noise is made exactly
 * standard and uncorrelated with the paths, so an affine drift leaves no sampling error in their mean and covariance.
 */
import { inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import { add, column, coordinates, mul, ONE, scalar, square, sub, TIME, ZERO } from "../../../graph/build.ts";
import { coordinateColumns, type Inputs, type Points } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { substitute } from "../../../graph/walk.ts";
import { toEntries, toMatrix, toSymmetric } from "../../../maths/dense.ts";
import type { Random } from "../../../maths/random.ts";
import { choleskyFactor, invertLower } from "../../../maths/triangular.ts";
import { average } from "../../../maths/vector.ts";
import { diffusionRoot } from "../../../problem/diffusion.ts";
import type { Kernels } from "../../context.ts";
import type { Frame } from "../../network/ridge-density.ts";
import { standardFrame } from "../../network/ridge-network.ts";
import { matrixAt, type Process } from "../process.ts";
import { affineMap, linearMap } from "./affine.ts";

const STEP = scalar("step");
const other = (i: number): string => `other${i + 1}`;

export interface Moved {
  readonly points: Points;
  /** Heun's correction to Euler's step, in standard deviations for each coordinate. */
  readonly error: number;
}

export interface Paths {
  map(map: Matrix, points: Points): Promise<Points>;
  /** `whitening` need only be roughly that of the points. */
  step(points: Points, whitening: Matrix, t: number, step: number, random: Random): Promise<Moved>;
  /** Of all frames in which `points` are standard, the one in which they are nearest to where they were. */
  nextFrame(before: Points, whitening: Matrix, points: Points): Promise<Frame>;
}

export function compilePaths(kernels: Kernels, { drift, diffusion }: Process): Paths {
  const d = drift.length;
  const x = coordinates(d);
  const others = x.map((_, i) => column(other(i)));
  const regressors = [ONE, ...affineMap("map", x), ...others];
  const root = diffusionRoot(diffusion);

  const apply = kernels.evaluator(() => affineMap("map", x));
  const products = kernels.assembler(() => ({
    size: regressors.length,
    rows: [{ jacobian: regressors.map((value, offset) => ({ offset, axes: [], value })), target: ZERO }],
  }));
  const heun = kernels.evaluator(() => {
    const euler = linearMap("noise", d, regressors).map((noise, i) => add(x[i], mul(STEP, drift[i]), noise));
    const ahead = new Map<Node, Node>([[TIME, add(TIME, STEP)], ...x.map((leaf, i) => [leaf, euler[i]] as const)]);
    const corrections = substitute(drift, (leaf) => ahead.get(leaf)).map((b, i) => mul(0.5, STEP, sub(b, drift[i])));
    return [...euler.map((y, i) => add(y, corrections[i])), add(...affineMap("map", corrections, ZERO).map(square))];
  });

  const inputsOf = (points: Points, map: Matrix, more: Points = []): Inputs => ({
    count: points[0].length,
    columns: { ...coordinateColumns(points), ...Object.fromEntries(more.map((values, i) => [other(i), values])) },
    vectors: { map: toEntries(map) },
  });
  const meanProducts = async (inputs: Inputs): Promise<Matrix> =>
    toSymmetric((await products(inputs)).matrix, 2 * d + 1).div(inputs.count);
  const lastRows = (matrix: Matrix, from: number, to: number): Matrix => matrix.subMatrix(d + 1, 2 * d, from, to);

  return {
    map: (map, points) => apply(inputsOf(points, map)),

    async step(points, whitening, t, step, random) {
      const normals = points.map(({ length }) => random.normals(length));
      const inputs = inputsOf(points, whitening, normals);
      // Gram-Schmidt on 1, the points and the normals.
      const factor = choleskyFactor(toEntries(await meanProducts(inputs)), 2 * d + 1);
      if (!factor) return { points, error: Number.NaN };
      const standard = lastRows(toMatrix(invertLower(factor, 2 * d + 1), 2 * d + 1), 0, 2 * d);
      const noise = toEntries(
        matrixAt(root, t + step / 2)
          .mmul(standard)
          .mul(Math.sqrt(2 * step)),
      );
      const moved = await heun({ ...inputs, vectors: { ...inputs.vectors, noise }, scalars: { t, step } });
      return { points: moved.slice(0, d), error: Math.sqrt(average(moved[d]) / d) };
    },

    async nextFrame(before, whitening, points) {
      // In the old frame, in which the points are nearly standard, their raw moments lose no digits.
      const products = await meanProducts(inputsOf(before, whitening, await apply(inputsOf(points, whitening))));
      const mean = lastRows(products, 0, 0);
      const covariance = lastRows(products, d + 1, 2 * d).sub(mean.mmul(mean.transpose()));
      const change = standardFrame({ mass: 1, mean: toEntries(mean), covariance: toEntries(covariance) });
      if (!Number.isFinite(change.sum())) return change;
      const frame = inverse(whitening).mmul(change);
      // The orthogonal Procrustes problem.
      const centred = lastRows(products, 1, d).sub(mean.mmul(products.subMatrix(0, 0, 1, d)));
      const cross = inverse(change.subMatrix(0, d - 1, 0, d - 1)).mmul(centred);
      const { leftSingularVectors: left, rightSingularVectors: right } = new SingularValueDecomposition(cross);
      return frame.mmul(Matrix.eye(d + 1).setSubMatrix(left.mmul(right.transpose()), 0, 0));
    },
  };
}
