/**
 * Gives the noise a sample mean of zero, a sample variance of one and no sample correlation with `x`. Sampling error
 * then enters the mean and variance of the paths only through the drift's nonlinearity and coupling.
 */
export function matchMoments(noise: Float64Array, x: Float64Array): void {
  const count = noise.length;
  const origin = x[0];
  let [sumZ, sumX, sumZZ, sumXX, sumZX] = [0, 0, 0, 0, 0];
  for (let s = 0; s < count; s++) {
    const offset = x[s] - origin;
    sumZ += noise[s];
    sumX += offset;
    sumZZ += noise[s] * noise[s];
    sumXX += offset * offset;
    sumZX += noise[s] * offset;
  }
  const covariance = sumZX - (sumZ * sumX) / count;
  const slope = covariance / (sumXX - (sumX * sumX) / count) || 0;
  const scale = Math.sqrt(count / (sumZZ - (sumZ * sumZ) / count - slope * covariance));
  const shift = (sumZ - slope * sumX) / count;
  for (let s = 0; s < count; s++) noise[s] = scale * (noise[s] - shift - slope * (x[s] - origin));
}
