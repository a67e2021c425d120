/**
 * A Gaussian with a full covariance Σ = S Sᵀ in the Kullback-Leibler metric. M is then its Fisher information, whose
 * inverse is known, and M θ' = F becomes (Lambert, Chewi, Bach, Bonnabel and Rigollet 2022)
 *
 *     m' = E[b],   Σ' = G Sᵀ + S Gᵀ + 2D,   G = E[b zᵀ],   x = m + S z
 *
 * at O(d³), where a solve with M takes O(d⁶). For an affine drift it is exact.
 */
import type { Matrix } from "ml-matrix";
import { coordinateColumns, type Points } from "../../../graph/interpret.ts";
import { toEntries, toMatrix } from "../../../maths/dense.ts";
import { gaussianWith, whiten } from "../../../maths/gaussian-density.ts";
import { type Gaussian, placeSamples } from "../../../maths/mixture.ts";
import type { Random } from "../../../maths/random.ts";
import { concatenate, sampleMoments } from "../../../maths/sample-statistics.ts";
import { choleskyFactor, invertLower } from "../../../maths/triangular.ts";
import { average, combine, dot } from "../../../maths/vector.ts";
import type { Kernels } from "../../context.ts";
import { isAffine, matrixAt, type Process } from "../process.ts";

/** The mean, followed by the covariance. */
export type Shape = Float64Array;

export interface GaussianFlow {
  /** Not finite if the covariance is not positive definite. */
  rate(t: number, shape: Shape): Promise<Shape>;
  /** The root mean squares of (u_t − f)/u and of u_t/u, and the rate at which diffusion wipes out a quadratic. */
  residual(t: number, shape: Shape): Promise<{ residual: number; change: number; decay: number }>;
}

export function gaussianOf(d: number, shape: Shape, mass = 1): Gaussian {
  const root = choleskyFactor(shape.subarray(d), d) ?? new Float64Array(d * d).fill(Number.NaN);
  return { mass, mean: shape.slice(0, d), root };
}

/** The relative L2 distance that a small change of shape makes. */
export function lengthOf(d: number, shape: Shape, change: Shape): number {
  const inverse = toMatrix(invertLower(gaussianOf(d, shape).root, d), d);
  const shift = inverse.mmul(toMatrix(change.subarray(0, d), 1));
  const strain = inverse.mmul(toMatrix(change.subarray(d), d)).mmul(inverse.transpose());
  return Math.sqrt(shift.norm() ** 2 / 2 + strain.norm() ** 2 / 8 + strain.trace() ** 2 / 16);
}

const POINTS = { perDimension: 16, least: 2048 };

/** Points with the mean zero and the covariance one, exactly. For an affine drift any such points will do. */
function standardPoints(d: number, affine: boolean, random: Random): Points {
  const half = Array.from({ length: d }, (_, i) =>
    affine
      ? Float64Array.from({ length: d }, (_, s) => Number(s === i))
      : random.normals(Math.max(POINTS.least, POINTS.perDimension * d) / 2),
  );
  const points = half.map((x) => concatenate([x, x.map((value) => -value)]));
  const { mean, covariance } = sampleMoments(points);
  return whiten(gaussianWith(1, mean, covariance) as Gaussian, points);
}

export function compileFlow(kernels: Kernels, process: Process, random: Random): GaussianFlow {
  const d = process.drift.length;
  const affine = isAffine(process);
  const z = standardPoints(d, affine, random);
  const count = z[0].length;
  const evaluate = kernels.evaluator(() => [...process.drift, process.divergence]);

  async function linearise(
    t: number,
    shape: Shape,
  ): Promise<{ root: Matrix; values: Float64Array[]; mean: number[]; slopes: Matrix }> {
    const gaussian = gaussianOf(d, shape);
    const columns = coordinateColumns(placeSamples([gaussian], [count], z));
    const values = await evaluate({ count, columns, scalars: { t } });
    const slopes = Float64Array.from({ length: d * d }, (_, k) => dot(values[Math.floor(k / d)], z[k % d]) / count);
    return {
      root: toMatrix(gaussian.root, d),
      values,
      mean: values.slice(0, d).map(average),
      slopes: toMatrix(slopes, d),
    };
  }

  return {
    async rate(t, shape) {
      kernels.assemblies++;
      const { root, mean, slopes } = await linearise(t, shape);
      const half = slopes.mmul(root.transpose()).add(matrixAt(process.diffusion, t));
      return concatenate([Float64Array.from(mean), toEntries(half.transpose().add(half))]);
    },

    async residual(t, shape) {
      if (affine) return { residual: 0, change: 1, decay: 0 };
      const { root, values, mean, slopes } = await linearise(t, shape);
      const inverse = toMatrix(invertLower(toEntries(root), d), d);
      // With c what the drift has beyond its affine part, the residual is ∇·c − (S⁻¹c)·z.
      const trace = inverse.mmul(slopes).trace();
      const residuals = values[d].map((divergence) => divergence - trace);
      for (let i = 0; i < d; i++) {
        const rest = combine(
          values[i],
          slopes.getRow(i).map((slope) => -slope),
          z,
        );
        const score = combine(new Float64Array(count), inverse.getColumn(i), z);
        for (let s = 0; s < count; s++) residuals[s] -= (rest[s] - mean[i]) * score[s];
      }
      return {
        residual: Math.sqrt(dot(residuals, residuals) / count),
        change: lengthOf(d, shape, await this.rate(t, shape)),
        decay: (2 * inverse.mmul(matrixAt(process.diffusion, t)).mmul(inverse.transpose()).trace()) / d,
      };
    },
  };
}
