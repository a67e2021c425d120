import type { Model } from "../context.ts";
import type { SamplerSettings } from "../method.ts";
import { gradientSampler, solutionSampler } from "./chains.ts";
import { mixtureSampler } from "./mixture.ts";
import type { Sampler } from "./sampler.ts";
import { gridSampler, uniformSampler } from "./static.ts";

const SAMPLERS: Record<SamplerSettings["type"], (model: Model, settings: SamplerSettings) => Sampler> = {
  grid: gridSampler,
  uniform: uniformSampler,
  mixture: mixtureSampler,
  solution: solutionSampler,
  gradient: gradientSampler,
};

export const createSampler = (model: Model, settings: SamplerSettings): Sampler =>
  SAMPLERS[settings.type](model, settings);
