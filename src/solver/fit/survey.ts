/** Where the initial condition lives: what a fit needs to choose its samples and its starting units. */

import { abs, add } from "../../graph/build.ts";
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import { type Mixture, sampleMixture } from "../../maths/mixture.ts";
import { randomStream } from "../../maths/random.ts";
import { effectiveCount, total } from "../../maths/sample-statistics.ts";
import { boxDomain, type Domain } from "../../problem/domain/domain.ts";
import type { Bounds, Problem } from "../../problem/problem.ts";
import { InputError } from "../../support/errors.ts";
import { Memo } from "../memo.ts";
import type { Model } from "../model.ts";
import { showsUp } from "../sampler/coverage.ts";
import { locate, settle } from "../sampler/locate.ts";
import { resample, type Target } from "../sampler/metropolis.ts";
import { sampledDomain } from "../sampler/sampler.ts";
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

/** Particles place units to a few percent; probes find a part that fills a thousandth of the region. */
const PARTICLES = 1000;
const PROBES = 20_000;
const SPARSE_SHARE = 0.2;

type Findings = Omit<Survey, "magnitude">;

/** Where the initial condition is fitted: the domain or, if that is all of space, the sampler's window on it. */
export const surveyedDomain = ({ problem, method }: Pick<Model, "problem" | "method">): Domain =>
  problem.domain.bounds ? problem.domain : sampledDomain(problem, method.sampler);

/** A search takes seconds in high dimension, so it is noted in the memo. */
export async function surveyInitial(model: Model, memo: Memo = new Memo()): Promise<Survey> {
  const magnitude = magnitudeOf(model);
  return { ...(await memo.once(() => findingsFor(model, magnitude))), magnitude };
}

/** The two solutions of a run, its restarts and its networks of every size would all make the same search. */
const searched = new WeakMap<Problem, Map<string, Findings>>();

async function findingsFor(model: Model, magnitude: Target): Promise<Findings> {
  const { problem, method, network, seed, backend } = model;
  const means = [seed, backend.name, Boolean(network.mixture), method.sampler.type, surveyedDomain(model).bounds];
  const [known, key] = [searched.get(problem) ?? new Map<string, Findings>(), JSON.stringify(means)];
  const findings = known.get(key) ?? (await search(model, magnitude));
  searched.set(problem, known.set(key, findings));
  return findings;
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

  const domain = surveyedDomain({ problem, method });
  const region = domain.bounds;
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

  const probes = domain.sample(PROBES, random);
  const values = await magnitude(probes);
  const decays = network.mixture && method.sampler.type === "mixture";
  if (values.some(Boolean) && (decays || !showsUp(values))) {
    // A lump is described by Gaussians, which cannot wrap around.
    const walled = domain.periods.some(Boolean)
      ? boxDomain(
          region,
          region.lower.map(() => false),
        )
      : domain;
    const within = async (target: Target): Promise<Points | undefined> => {
      const left = await target(probes);
      return left.some(Boolean) ? settle(target, probes, left, walled, PARTICLES, random) : undefined;
    };
    const found = await findLumps(magnitude, within, random);
    if (found) return { ...found, region, sparse: true };
  }
  const mass = (domain.volume * total(values)) / PROBES;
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
