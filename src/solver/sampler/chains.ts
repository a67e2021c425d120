/** Samples from ν = |U| or ν ∝ |∇U|, for any network: Markov chains that follow the solution from step to step. */
import { abs, add, ONE, sqrt, square } from "../../graph/build.ts";
import { spatialDerivative } from "../../graph/derivative.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import type { Random } from "../../maths/random.ts";
import { InputError } from "../../support/errors.ts";
import type { SamplerSettings } from "../method.ts";
import type { Model } from "../model.ts";
import { locate } from "./locate.ts";
import { resample, type Target, walk } from "./metropolis.ts";
import { mixtureSampler } from "./mixture.ts";
import { type Draw, type Instant, inputsAt, type Sampler, sampledDomain } from "./sampler.ts";

/** A step changes ν little, so a few sweeps keep up. The first step has to mix, which takes time in proportion to d. */
const SWEEPS_PER_STEP = 4;
const FIRST_SWEEPS_PER_DIMENSION = 20;
/** The share of ν that stays with the background measure, so that it has full support and bounded weights. */
const BACKGROUND_SHARE = 0.05;
const BACKGROUND_KAPPA = 1.5;

export function solutionSampler(model: Model, settings: SamplerSettings): Sampler {
  return chainSampler(model, settings, () => add(...model.network.outputs.map(abs)));
}

export function gradientSampler(model: Model, settings: SamplerSettings): Sampler {
  const slopes = (output: Node): Node[] =>
    Array.from({ length: model.problem.dimension }, (_, i) => square(spatialDerivative(output, i)));
  return chainSampler(model, settings, () => sqrt(add(...model.network.outputs.flatMap(slopes))));
}

function chainSampler(model: Model, settings: SamplerSettings, interest: () => Node): Sampler {
  const { problem, network, kernels } = model;
  const domain = sampledDomain(problem, settings);
  const envelope = domain.bounds ? undefined : network.envelope;
  const evaluate = kernels.evaluator(() => [interest(), envelope?.(BACKGROUND_KAPPA) ?? ONE]);
  const mixture = (): Sampler => mixtureSampler(model, { ...settings, kappa: BACKGROUND_KAPPA });

  const background = async (anchor: Instant, random: Random): Promise<Draw> =>
    domain.bounds ? { points: domain.sample(settings.samples, random) } : (await mixture()(anchor, random)).at(anchor);

  /** With no background to draw from, the first chains are found by a search. */
  const alone: Sampler = async (anchor, random, walkers) => {
    const target: Target = async (points) => (await evaluate(inputsAt(points, anchor)))[0];
    const start = walkers ?? (await locate(target, problem.dimension, settings.samples, random));
    if (!start) {
      const hint = "Give a window with sampler.lower and sampler.upper, or a pde.domain.focus.";
      throw new InputError("the network is zero at the start, or does not decay", { path: ["network"], hint });
    }
    const draw = await walk(start, target, domain, SWEEPS_PER_STEP, random);
    return { at: () => draw, walkers: draw.points };
  };
  if (!domain.bounds && !envelope) return alone;

  return async (anchor, random, walkers) => {
    const probes = (await background(anchor, random)).points;
    const [values, base] = await evaluate(inputsAt(probes, anchor));
    const ratios = values.map((value, s) => value / base[s] || 0);
    const floor = (BACKGROUND_SHARE * ratios.reduce((a, b) => a + b)) / ratios.length || 1;
    const target: Target = async (points: Points) => {
      const [values, base] = await evaluate(inputsAt(points, anchor));
      return values.map((value, s) => value + floor * base[s]);
    };

    const start =
      walkers ??
      resample(
        probes,
        ratios.map((ratio) => ratio + floor),
        settings.samples,
        random,
      );
    const sweeps = walkers ? SWEEPS_PER_STEP : FIRST_SWEEPS_PER_DIMENSION * problem.dimension;
    const { points, density } = await walk(start, target, domain, sweeps, random);
    const draw = { points, density };
    return { at: () => draw, walkers: points };
  };
}
