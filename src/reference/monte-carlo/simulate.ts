/** A Fokker-Planck equation through the paths of its stochastic differential equation. */
import type { Points } from "../../graph/interpret.ts";
import { histogram } from "../../maths/curve.ts";
import { fillNormal } from "../../maths/fast-normal.ts";
import { kernelDensityEntropy } from "../../maths/kernel-density.ts";
import { randomStream } from "../../maths/random.ts";
import { rangeOf, sampleMoments, total } from "../../maths/sample-statistics.ts";
import { userTime } from "../../problem/clock.ts";
import type { Bounds } from "../../problem/problem.ts";
import { cached } from "../cache.ts";
import { initialProfile, sampleInitial } from "../initial.ts";
import { enclose } from "../integrals/bounds.ts";
import {
  type Dynamics,
  REFERENCE_SEED,
  type Reference,
  type ReferenceContext,
  type ReferenceState,
} from "../reference.ts";
import { DEFAULT_PATHS, type ReferenceSettings } from "../resolve.ts";
import { matchMoments } from "./noise.ts";
import { chooseStep, PILOT_PATHS, stepsAcross } from "./step-size.ts";
import { createStepper, type Stepper } from "./stepper.ts";

/** Paths that are stepped together, few enough to stay in the processor's cache. */
const BLOCK = 2048;
const HISTOGRAM_NODES = 64;
/** Enough to draw. */
const KEPT_PATHS = 500;
/** The bias in the mean that the default step aims for, by the scheme's order. */
const BIAS = { 1: 1e-3, 2: 1e-4 };

interface Simulation {
  readonly states: readonly ReferenceState[];
  readonly extent?: Bounds;
  readonly warning?: string;
}

export async function monteCarloReference(
  context: ReferenceContext,
  dynamics: Dynamics,
  settings: ReferenceSettings,
): Promise<Reference> {
  const { states, extent } = await cached(context, settings, () => simulate(context, dynamics, settings));
  return { knows: { values: false, marginals: true }, extent, at: async (index) => states[index] ?? {} };
}

/** Where a few coarse paths go, with a margin for the tails that they miss. */
export async function scoutExtent(context: ReferenceContext, dynamics: Dynamics): Promise<Bounds | undefined> {
  const { extent, warning } = await simulate(context, dynamics, { type: "monte-carlo", paths: PILOT_PATHS }, 1e-2);
  if (!extent || warning) return undefined;
  const margin = (i: number): number => 0.1 * (extent.upper[i] - extent.lower[i]);
  return { lower: extent.lower.map((x, i) => x - margin(i)), upper: extent.upper.map((x, i) => x + margin(i)) };
}

async function simulate(
  context: ReferenceContext,
  dynamics: Dynamics,
  { paths = DEFAULT_PATHS, kdeSamples = 0, scheme, step: givenStep }: ReferenceSettings,
  allowedBias?: number,
): Promise<Simulation> {
  const { times, monitor } = context;
  const stepper = createStepper(context, dynamics, scheme);
  const random = randomStream(REFERENCE_SEED, "start");
  const { mass, points } = await sampleInitial(context, await initialProfile(context), paths, random);
  const tolerance = allowedBias ?? BIAS[stepper.order];
  const { step, bias } = givenStep
    ? { step: givenStep, bias: 0 }
    : await chooseStep(context, stepper, points, tolerance);
  const states: ReferenceState[] = [];
  let extent: Bounds | undefined;
  for (let k = 0; k < times.length; k++) {
    if (k > 0) await advance(context, stepper, points, k, step);
    if (!points.every((x) => Number.isFinite(total(x)))) {
      const warning = `Monte Carlo paths diverge before t = ${userTime(context.problem.time, times[k])}, so later errors are left empty. Set reference.step below ${step.toPrecision(2)}.`;
      return { states, warning };
    }
    const samples = k === times.length - 1 ? points.map((x) => x.slice(0, KEPT_PATHS)) : undefined;
    states.push({ ...summarise(points, mass, kdeSamples), samples });
    const ranges = points.map(rangeOf);
    extent = enclose([extent, { lower: ranges.map(([least]) => least), upper: ranges.map(([, most]) => most) }]);
    await monitor.pulse();
  }
  if (bias <= tolerance) return { states, extent };
  const warning = `The Monte Carlo reference has a relative bias of about ${bias.toExponential(0)}. Set reference.step below ${step.toPrecision(2)}.`;
  return { states, extent, warning };
}

/** Moves the points, in place, to the time with this index from the one before. */
async function advance(
  { times, monitor }: ReferenceContext,
  stepper: Stepper,
  points: Points,
  index: number,
  step: number,
): Promise<void> {
  const from = times[index - 1];
  const count = stepsAcross(times[index] - from, step);
  const h = (times[index] - from) / count;
  const random = randomStream(REFERENCE_SEED, "paths", index);
  const paths = points[0].length;
  const blocks = Math.ceil(paths / BLOCK);
  for (let b = 0; b < blocks; b++) {
    const [first, end] = [b, b + 1].map((edge) => Math.floor((edge * paths) / blocks));
    let block: Points = points.map((x) => x.subarray(first, end));
    const noise = points.map(() => new Float64Array(end - first));
    for (let n = 0; n < count; n++) {
      for (const [i, values] of noise.entries()) {
        fillNormal(values, random);
        matchMoments(values, block[i]);
      }
      block = await stepper.step(block, noise, from + n * h, h);
      await monitor.pulse();
    }
    for (const [i, x] of points.entries()) x.set(block[i], first);
    monitor.progress("reference", (index - 1 + (b + 1) / blocks) / (times.length - 1), `${paths} Monte Carlo paths`);
  }
}

function summarise(points: Points, mass: number, kdeSamples: number): ReferenceState {
  const weights = new Float64Array(points[0].length).fill(mass / points[0].length);
  return {
    moments: { ...sampleMoments(points, weights), mass },
    marginals: points.map((x) => histogram(x, weights, HISTOGRAM_NODES)),
    kdeEntropy: kdeSamples > 0 ? kernelDensityEntropy(points.map((x) => x.subarray(0, kdeSamples))) : undefined,
  };
}
