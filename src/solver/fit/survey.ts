/** Where the initial condition lives: what a fit needs to choose its samples and its starting units. */

import { abs, add } from "../../graph/build.ts";
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import { type Mixture, sampleMixture } from "../../maths/mixture.ts";
import { randomStream } from "../../maths/random.ts";
import { effectiveCount, total } from "../../maths/sample-statistics.ts";
import type { Bounds, Problem } from "../../problem/problem.ts";
import { InputError } from "../../support/errors.ts";
import type { Model } from "../context.ts";
import { showsUp, uniformPoints } from "../sampler/box-points.ts";
import { resample, type Target } from "../sampler/metropolis.ts";
import { sampledRegion } from "../sampler/sampler.ts";
import { locate, settle } from "./locate.ts";
import { findLumps, type Lump, massOf } from "./lumps.ts";

export interface Survey {
  /** |u₀|, summed over the fields. */
  readonly magnitude: Target;
  /** The heaviest first. */
  readonly lumps: readonly Lump[];
  readonly region: Bounds;
  /** Gaussians of total mass 1 that cover it; absent if uniform samples of the region do. */
  readonly cover?: Mixture;
  /** Whether it leaves most of the region empty. */
  readonly sparse: boolean;
}

const PARTICLES = 1000;
const PROBES = 20_000;
const SPARSE_SHARE = 0.2;

type Findings = Omit<Survey, "magnitude">;

/** A search takes seconds in high dimension, and every network that is tried for a problem needs the same one. */
const remembered = new WeakMap<Problem, { key: string; findings: Findings }>();

export async function surveyInitial(model: Model): Promise<Survey> {
  const { problem, method, network, seed, backend } = model;
  const { type, lower, upper } = method.sampler;
  const key = JSON.stringify([seed, backend.name, type, lower, upper, Boolean(network.mixture)]);
  const magnitude = magnitudeOf(model);
  const known = remembered.get(problem);
  const findings = known?.key === key ? known.findings : await search(model, magnitude);
  remembered.set(problem, { key, findings });
  return { ...findings, magnitude };
}

async function search({ problem, method, network, seed }: Model, magnitude: Target): Promise<Findings> {
  const random = randomStream(seed, "survey");

  const given = problem.fields.flatMap(({ initialMixture }) => initialMixture ?? []);
  if (network.mixture && problem.fields.every(({ initialMixture }) => initialMixture)) {
    const mass = massOf(given);
    const cover = given.map((part) => ({ ...part, mass: Math.abs(part.mass) / mass }));
    const particles = sampleMixture(cover, PARTICLES, random);
    return { lumps: [{ particles, mass }], region: extentOf(particles), cover, sparse: true };
  }

  const region = problem.domain.type === "unbounded" ? sampledRegion(problem, method.sampler) : problem.domain;
  if (!region) {
    const found = await findLumps(magnitude, (target) => locate(target, problem.dimension, PARTICLES, random), random);
    if (found) return { ...found, region: extentOf(found.lumps[0].particles), sparse: true };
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
  if (values.some(Boolean) && (decays || !showsUp(values))) {
    const within = async (target: Target): Promise<Points | undefined> => {
      const left = await target(probes);
      return left.some(Boolean)
        ? settle(target, probes, left, { ...region, type: "box" }, PARTICLES, random)
        : undefined;
    };
    const found = await findLumps(magnitude, within, random);
    if (found) return { ...found, region, sparse: true };
  }
  const volume = region.lower.reduce((product, lower, i) => product * (region.upper[i] - lower), 1);
  const mass = (volume * total(values)) / PROBES;
  const sparse = effectiveCount(values) < SPARSE_SHARE * PROBES;
  return { lumps: [{ particles: resample(probes, values, PARTICLES, random), mass }], region, sparse };
}

/** Users' formulas may overflow or cancel in a GPU's float32, so only a float64 backend gets to evaluate them. */
function magnitudeOf({ problem, backend, kernels, monitor }: Model): Target {
  const summed = add(...problem.fields.map(({ initial }) => abs(initial)));
  const compiled = backend.epsilon <= Number.EPSILON ? kernels.evaluator(() => [summed]) : undefined;
  return async (points) => {
    const inputs = { count: points[0].length, columns: coordinateColumns(points) };
    await monitor.pulse();
    return (compiled ? await compiled(inputs) : interpret([summed], inputs))[0];
  };
}

function extentOf(points: Points): Bounds {
  return { lower: points.map((x) => Math.min(...x)), upper: points.map((x) => Math.max(...x)) };
}
