/**
 * Finite-difference weights: the derivative of the given order, at zero, of the polynomial through values at these
 * offsets. Order 0 interpolates.
 */
export function stencilWeights(offsets: Float64Array, order: number): Float64Array {
  const derivatives = new Float64Array(order + 1);
  return offsets.map((own, j) => {
    // Builds the Lagrange polynomial factor by factor, carrying its derivatives by the product rule.
    derivatives.fill(0)[0] = 1;
    for (let k = 0; k < offsets.length; k++) {
      if (k === j) continue;
      const slope = 1 / (own - offsets[k]);
      for (let m = order; m > 0; m--) derivatives[m] = slope * (m * derivatives[m - 1] - offsets[k] * derivatives[m]);
      derivatives[0] *= -slope * offsets[k];
    }
    return derivatives[order];
  });
}
