/**
 * The product of two normal densities is a normal density times their overlap. With covariances A and B, and
 * V = A + B, it has the covariance A V⁻¹ B, and lies A V⁻¹ gap from the first centre and −B V⁻¹ gap from the second.
 */
import { covarianceOf, type Gaussian } from "../../../maths/mixture.ts";
import { choleskyFactor, invertLower } from "../../../maths/triangular.ts";

/**
 * Under the product, x − centre = L w, where L is unit lower triangular and the entries of w are independent.
 * A frame holds the means and variances of w and, for full covariances, the shears in L.
 */
export class FrameLayout {
  readonly dimension: number;
  readonly sheared: boolean;
  readonly size: number;

  constructor(dimension: number, sheared: boolean) {
    this.dimension = dimension;
    this.sheared = sheared;
    this.size = dimension * (sheared ? 2 + dimension : 2);
  }

  mean(i: number): number {
    return i;
  }

  variance(i: number): number {
    return this.dimension + i;
  }

  shear(i: number, j: number): number {
    return (2 + i) * this.dimension + j;
  }
}

/** The product of two units, as seen from the centre of each. */
export class Pair {
  readonly first: Float64Array;
  readonly second: Float64Array;
  private readonly layout: FrameLayout;

  constructor(layout: FrameLayout) {
    this.layout = layout;
    this.first = new Float64Array(layout.size);
    this.second = new Float64Array(layout.size);
  }

  /** Fills both frames, and returns the logarithm of the overlap ∫ a b dx of the units' densities. */
  multiply(a: Gaussian, b: Gaussian): number {
    const exponent = this.layout.sheared ? this.multiplyFull(a, b) : this.multiplyDiagonal(a, b);
    return -0.5 * (exponent + this.layout.dimension * Math.log(2 * Math.PI));
  }

  /** Like `multiplyFull`, returns gapᵀ V⁻¹ gap + log det V. */
  private multiplyDiagonal(a: Gaussian, b: Gaussian): number {
    const { layout, first, second } = this;
    let exponent = 0;
    let previous = Number.NaN;
    let logarithm = Number.NaN;
    for (let i = 0; i < layout.dimension; i++) {
      const A = a.root[i] * a.root[i];
      const B = b.root[i] * b.root[i];
      const V = A + B;
      const gap = b.mean[i] - a.mean[i];
      const pull = gap / V;
      first[layout.mean(i)] = A * pull;
      second[layout.mean(i)] = -B * pull;
      first[layout.variance(i)] = second[layout.variance(i)] = (A / V) * B;
      // Isotropic units need one logarithm only.
      if (V !== previous) logarithm = Math.log(V);
      previous = V;
      exponent += gap * pull + logarithm;
    }
    return exponent;
  }

  private multiplyFull(a: Gaussian, b: Gaussian): number {
    const { layout, first, second } = this;
    const d = layout.dimension;
    const [A, B] = [a, b].map(covarianceOf);
    const V = A.map((entry, k) => entry + B[k]);
    const rootV = choleskyFactor(V, d);
    if (!rootV) return Number.NaN;
    const whitening = invertLower(rootV, d);
    const inverse = product(transposed(whitening, d), whitening, d);
    const [shareA, shareB] = [A, B].map((covariance) => product(covariance, inverse, d));
    const root = choleskyFactor(product(shareA, B, d), d);
    if (!root) return Number.NaN;

    const gap = b.mean.map((entry, i) => entry - a.mean[i]);
    const distance = product(whitening, gap, d);
    this.fill(first, product(shareA, gap, d), root);
    this.fill(
      second,
      product(shareB, gap, d).map((entry) => -entry),
      root,
    );
    return distance.reduce((total, z, i) => total + z * z + 2 * Math.log(rootV[i * d + i]), 0);
  }

  /** The frame of a Gaussian with this mean and this Cholesky factor of its covariance. */
  private fill(frame: Float64Array, mean: Float64Array, root: Float64Array): void {
    const { layout } = this;
    const d = layout.dimension;
    for (let i = 0; i < d; i++) {
      frame[layout.variance(i)] = root[i * d + i] ** 2;
      frame[layout.mean(i)] = mean[i];
      for (let j = 0; j < i; j++) {
        frame[layout.shear(i, j)] = root[i * d + j] / root[j * d + j];
        frame[layout.mean(i)] -= frame[layout.shear(i, j)] * frame[layout.mean(j)];
      }
    }
  }
}

const transposed = (matrix: Float64Array, d: number): Float64Array =>
  matrix.map((_, k) => matrix[(k % d) * d + Math.floor(k / d)]);

/** A d × d matrix times a vector or another such matrix. */
function product(left: Float64Array, right: Float64Array, d: number): Float64Array {
  const columns = right.length / d;
  const result = new Float64Array(right.length);
  for (let i = 0; i < d; i++) {
    for (let k = 0; k < d; k++) {
      for (let j = 0; j < columns; j++) result[i * columns + j] += left[i * d + k] * right[k * columns + j];
    }
  }
  return result;
}
