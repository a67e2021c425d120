/**
 * Under dX = (A(t) X + b(t)) dt + √2 S(t) dW, with S Sᵀ = D, a Gaussian stays Gaussian. Across an interval its mean follows the
 * drift and its covariance becomes Φ Σ Φᵀ + Q, where Φ' = A Φ and Q' = A Q + Q Aᵀ + 2D.
 */
import type { Node } from "../../graph/node.ts";
import { integrate, midpointScheme, type Slope, type StepControl } from "../../maths/extrapolation.ts";
import { gaussianWith } from "../../maths/gaussian-density.ts";
import { covarianceOf, type Mixture } from "../../maths/mixture.ts";
import { userTime } from "../../problem/clock.ts";
import { dependenceOf } from "../dependence.ts";
import type { Dynamics, ReferenceContext } from "../reference.ts";
import { linearPart, movePoints, unitSimplex } from "./trajectories.ts";

interface Propagator {
  readonly map: Float64Array;
  readonly spread: Float64Array;
}

const controlFor = (scale: number): StepControl => ({ tolerance: 1e-13, scale, step: Number.MAX_VALUE, attempts: 1e5 });

/** The mixture at each time, with its masses unchanged, as far as it stays finite and of full rank. */
export async function gaussianFlow(
  context: ReferenceContext,
  { drift, diffusionMatrix }: Dynamics,
  start: Mixture,
): Promise<Mixture[]> {
  const { problem, times, compile, monitor } = context;
  const d = problem.dimension;
  const velocity = compile(drift);
  const width = Math.min(...start.map(({ root }) => Math.abs(root[0])));
  const propagate = createPropagator(context, drift, diffusionMatrix.flat(), width ** 2);
  const mixtures = [start];
  let covariances = start.map(covarianceOf);
  let means = Array.from({ length: d }, (_, i): Float64Array => Float64Array.from(start, ({ mean }) => mean[i]));
  for (let k = 1; k < times.length; k++) {
    const span = [times[k - 1], times[k]] as const;
    const moved = await movePoints(velocity, means, span, controlFor(width), monitor);
    const propagator = await propagate(span);
    if (!moved || !propagator) break;
    means = moved;
    covariances = covariances.map((covariance) => propagated(covariance, propagator, d));
    const meanOf = (part: number): Float64Array => Float64Array.from(moved, (x) => x[part]);
    const parts = start.map(({ mass }, part) => gaussianWith(mass, meanOf(part), covariances[part]));
    if (!parts.every((part) => part !== undefined)) break;
    mixtures.push(parts);
    monitor.progress("reference", (k + 1) / times.length, "moment equations");
  }
  if (mixtures.length < times.length) {
    monitor.warn(
      `The reference degenerates after t = ${userTime(problem.time, times[mixtures.length - 1])}, so later errors are left empty. Lower time.end.`,
    );
  }
  return mixtures;
}

function createPropagator(
  { problem: { dimension: d }, compile, monitor }: ReferenceContext,
  drift: readonly Node[],
  diffusion: readonly Node[],
  variance: number,
): (span: readonly [number, number]) => Promise<Propagator | undefined> {
  const entries = [...new Set(diffusion)];
  const places = diffusion.map((entry) => entries.indexOf(entry));
  const evaluate = compile([...drift, ...entries]);
  const simplex = unitSimplex(d);
  const isSteady = !dependenceOf(drift).slopeOnTime && !dependenceOf(entries).onTime;
  const byLength = new Map<string, Propagator>();

  async function coefficientsAt(t: number): Promise<{ matrix: Float64Array; source: Float64Array }> {
    await monitor.pulse();
    const values = await evaluate(simplex, t);
    return { matrix: linearPart(values.slice(0, d)), source: Float64Array.from(places, (k) => values[d + k][0]) };
  }
  const mapSlope: Slope = async (t, map) => product((await coefficientsAt(t)).matrix, map, d);
  const spreadSlope: Slope = async (t, spread) => {
    const { matrix, source } = await coefficientsAt(t);
    const half = product(matrix, spread, d);
    return transposed(half, d).map((entry, k) => entry + half[k] + 2 * source[k]);
  };

  return async (span) => {
    // With steady coefficients, equal intervals share a propagator, which saves most of the O(d³) work.
    const length = (span[1] - span[0]).toPrecision(12);
    if (byLength.has(length)) return byLength.get(length);
    const identity = new Float64Array(d * d).map((_, k) => (k % (d + 1) === 0 ? 1 : 0));
    const map = await integrate(midpointScheme(mapSlope), identity, span, controlFor(0));
    const spread = await integrate(
      midpointScheme(spreadSlope),
      new Float64Array(d * d),
      span,
      controlFor(variance / d),
    );
    if (!map || !spread) return undefined;
    if (isSteady) byLength.set(length, { map, spread });
    return { map, spread };
  };
}

function propagated(covariance: Float64Array, { map, spread }: Propagator, d: number): Float64Array {
  return product(map, transposed(product(map, covariance, d), d), d).map((entry, k) => entry + spread[k]);
}

function transposed(matrix: Float64Array, d: number): Float64Array {
  return matrix.map((_, k) => matrix[(k % d) * d + Math.floor(k / d)]);
}

/** Skips the zeros of `a`: most drifts couple few coordinates. */
function product(a: Float64Array, b: Float64Array, d: number): Float64Array {
  const result = new Float64Array(d * d);
  for (let i = 0; i < d; i++) {
    for (let k = 0; k < d; k++) {
      const entry = a[i * d + k];
      if (entry !== 0) for (let j = 0; j < d; j++) result[i * d + j] += entry * b[k * d + j];
    }
  }
  return result;
}
