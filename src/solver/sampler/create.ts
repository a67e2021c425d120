import type { Model } from "../model.ts";
import { gradientSampler, solutionSampler } from "./chains.ts";
import { mixtureSampler } from "./mixture.ts";
import { residualSampler } from "./residual.ts";
import type { Sampler, Sampling } from "./sampler.ts";
import { gridSampler, uniformSampler } from "./static.ts";

const SAMPLERS: Record<Sampling["type"], (model: Model, settings: Sampling) => Sampler> = {
  grid: gridSampler,
  uniform: uniformSampler,
  mixture: mixtureSampler,
  solution: solutionSampler,
  gradient: gradientSampler,
  residual: residualSampler,
  paths() {
    throw new Error("paths belong to solver/density");
  },
};

export const createSampler = (model: Model, settings: Sampling): Sampler => SAMPLERS[settings.type](model, settings);
