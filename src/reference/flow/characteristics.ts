/** Transport: the solution at a point is the initial value at the foot of the characteristic through it. */
import { ZERO } from "../../graph/build.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { addScaled } from "../../maths/extrapolation.ts";
import { gaussianWith, logVolumeOf } from "../../maths/gaussian-density.ts";
import { type Mixture, sampleMixture } from "../../maths/mixture.ts";
import { randomStream } from "../../maths/random.ts";
import { concatenate, sampleMoments, splitEvenly } from "../../maths/sample-statistics.ts";
import { isPiecewise, wrapsRound } from "../../problem/domain/seams.ts";
import { wrapped } from "../../problem/domain/wrap.ts";
import type { Problem } from "../../problem/problem.ts";
import { dependenceOf } from "../dependence.ts";
import { initialProfile } from "../initial.ts";
import { extentOf } from "../integrals/bounds.ts";
import { type Evaluate, mixtureProfile, pointwiseProfile } from "../profile.ts";
import { REFERENCE_SEED, type Reference, type ReferenceContext, type ReferenceState } from "../reference.ts";
import { gaussianFlow } from "./gaussian-flow.ts";
import { createTracer } from "./tracer.ts";
import { linearPart, movePoints, unitSimplex } from "./trajectories.ts";

const KNOWS = { values: true, marginals: true };
const ATTEMPTS = 300;

export async function characteristicsReference(
  context: ReferenceContext,
  velocity: readonly Node[],
): Promise<Reference> {
  const { problem, times, compile } = context;
  const initial = await initialProfile(context);
  const field = wrapped(velocity, problem.domain);
  const isAffine = dependenceOf(field).degree <= 1;
  if (isAffine && initial.mixtures) return transportedMixture(context, velocity, initial.mixtures[0]);

  const evaluate = compile(field);
  const initialValues = compile(wrapped([problem.fields[0].initial], problem.domain));
  const carried = (feet: Points): Promise<Points> => initialValues(feet, times[0]);
  const trace = createTracer(context, evaluate, isSmooth(velocity, problem));
  const covers = initial.cover ? await carryCover(context, evaluate, initial.cover) : [];
  return {
    knows: KNOWS,
    extent: extentOf(covers),
    async at(index: number): Promise<ReferenceState> {
      const images = isAffine ? await trace(unitSimplex(problem.dimension), times[index]) : undefined;
      const profile = pointwiseProfile(async (points) =>
        initialValues(images ? mapAffinely(images, points) : await trace(points, times[index], carried), times[0]),
      );
      return { profile: { ...profile, cover: covers[index] } };
    },
  };
}

/** An affine flow keeps Gaussians Gaussian. It carries values, so masses grow with the volume. */
async function transportedMixture(
  context: ReferenceContext,
  drift: readonly Node[],
  start: Mixture,
): Promise<Reference> {
  const mixtures = (
    await gaussianFlow(context, { drift, diffusionMatrix: drift.map(() => drift.map(() => ZERO)) }, start)
  ).map((mixture) =>
    mixture.map((part, k) => ({ ...part, mass: part.mass * Math.exp(logVolumeOf(part) - logVolumeOf(start[k])) })),
  );
  return {
    knows: KNOWS,
    extent: extentOf(mixtures),
    at: async (index) => (index < mixtures.length ? { profile: mixtureProfile([mixtures[index]]) } : {}),
  };
}

/** Whether a velocity has no kink or jump in space, also where a periodic axis wraps round. */
function isSmooth(velocity: readonly Node[], problem: Problem): boolean {
  return !velocity.some(isPiecewise) && velocity.every((entry) => wrapsRound(problem, entry));
}

function mapAffinely(images: Points, points: Points): Float64Array[] {
  return splitEvenly(linearPart(images), points.length).map((row, i) => {
    const mapped = new Float64Array(points[0].length).fill(images[i][0]);
    for (const [j, entry] of row.entries()) if (entry !== 0) addScaled(mapped, entry, points[j]);
    return mapped;
  });
}

/** Fits a Gaussian to a cloud of tracers from each part, at each time. */
async function carryCover(
  { problem, times, monitor }: ReferenceContext,
  velocity: Evaluate,
  start: Mixture,
): Promise<Mixture[]> {
  const random = randomStream(REFERENCE_SEED, "tracers");
  const clouds = start.map((part) => sampleMixture([{ ...part, mass: 1 }], 200 + 10 * problem.dimension, random));
  let tracers: Points | undefined = clouds[0].map((_, i) => concatenate(clouds.map((cloud) => cloud[i])));
  const covers = [start];
  for (let k = 1; k < times.length; k++) {
    const control = { tolerance: 1e-5, scale: 0, step: Number.MAX_VALUE, attempts: ATTEMPTS };
    tracers = await movePoints(velocity, tracers, [times[k - 1], times[k]], control, monitor);
    if (!tracers) break;
    const columns = tracers.map((x) => splitEvenly(x, start.length));
    const fits = start.map(({ mass }, part) => {
      const { mean, covariance } = sampleMoments(columns.map((column) => column[part]));
      return gaussianWith(mass, mean, covariance);
    });
    covers.push(fits.filter((fit) => fit !== undefined));
    monitor.progress("reference", (k + 1) / times.length, "characteristics");
  }
  return covers;
}
