/** Where the initial condition lives: what a fit needs to choose its samples and its starting units. */
import type { Points } from "../../graph/interpret.ts";
import { mixtureValues } from "../../maths/gaussian-density.ts";
import { type Mixture, sampleMixture } from "../../maths/mixture.ts";
import { type Random, randomStream } from "../../maths/random.ts";
import { dot } from "../../maths/vector.ts";
import type { Bounds } from "../../problem/problem.ts";
import { InputError } from "../../support/errors.ts";
import type { Model } from "../context.ts";
import { initialMagnitude } from "../defaults/traits.ts";
import { uniformPoints } from "../sampler/box-points.ts";
import { resample, type Target } from "../sampler/metropolis.ts";
import { sampledRegion } from "../sampler/sampler.ts";
import { clusters } from "./clusters.ts";
import { locate, settle } from "./locate.ts";

export interface Survey {
  /** |u₀|, summed over the fields. */
  readonly magnitude: Target;
  /** Samples in proportion to the magnitude. */
  readonly particles: Points;
  /** The integral of the magnitude. */
  readonly mass: number;
  readonly region: Bounds;
  /** Gaussians of total mass 1 that cover it; absent if uniform samples of the region do. */
  readonly cover?: Mixture;
}

const PARTICLES = 2000;
const PROBES = 20_000;
const COVER_PARTS = 6;
/** Uniform samples will do if this share of them counts. */
export const USEFUL_SHARE = 0.005;

/** The effective share of samples with these values, for an integral of their squares. */
export function effectiveShare(values: Float64Array): number {
  const squares = values.map((value) => value * value);
  return squares.reduce((a, b) => a + b) ** 2 / dot(squares, squares) / values.length;
}

export async function surveyInitial(model: Model): Promise<Survey> {
  const { problem, method, network, monitor } = model;
  const random = randomStream(model.seed, "survey");
  const magnitude: Target = async (points) => {
    await monitor.pulse();
    return initialMagnitude(problem, points);
  };

  const given = problem.fields.flatMap(({ initialMixture }) => initialMixture ?? []);
  if (network.mixture && problem.fields.every(({ initialMixture }) => initialMixture)) {
    const mass = given.reduce((total, part) => total + Math.abs(part.mass), 0);
    const cover = given.map((part) => ({ ...part, mass: Math.abs(part.mass) / mass }));
    const particles = sampleMixture(cover, PARTICLES, random);
    return { magnitude, particles, mass, region: extentOf(particles), cover };
  }

  const region = problem.domain.type === "unbounded" ? sampledRegion(problem, method.sampler) : problem.domain;
  if (!region) {
    const particles = await locate(magnitude, problem.dimension, PARTICLES, random);
    if (particles) return covered(magnitude, particles, extentOf(particles), random);
    throw new InputError(
      "cannot find where the initial condition lives: it vanishes wherever it was probed, or does not decay",
      {
        path: ["pde", "initial"],
        hint: "give the region of interest as sampler.lower and sampler.upper",
      },
    );
  }

  const probes = uniformPoints(region, PROBES, random);
  const values = await magnitude(probes);
  const decays = network.mixture && problem.domain.type === "unbounded" && method.sampler.type === "mixture";
  if (values.some(Boolean) && (decays || effectiveShare(values) < USEFUL_SHARE)) {
    const particles = await settle(magnitude, probes, values, { ...region, type: "box" }, PARTICLES, random);
    return covered(magnitude, particles, region, random);
  }
  const volume = region.lower.reduce((product, lower, i) => product * (region.upper[i] - lower), 1);
  const mass = (volume * values.reduce((a, b) => a + b)) / PROBES;
  return { magnitude, particles: resample(probes, values, PARTICLES, random), mass, region };
}

async function covered(magnitude: Target, particles: Points, region: Bounds, random: Random): Promise<Survey> {
  const cover = clusters(particles, COVER_PARTS, random);
  const points = sampleMixture(cover, PROBES, random);
  const density = mixtureValues(cover, points);
  const mass = (await magnitude(points)).reduce((total, value, s) => total + (value / density[s] || 0), 0) / PROBES;
  return { magnitude, particles, mass, region, cover };
}

function extentOf(points: Points): Bounds {
  return { lower: points.map((x) => Math.min(...x)), upper: points.map((x) => Math.max(...x)) };
}
