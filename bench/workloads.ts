/** The three sizes of baseline.py: its networks, its samples, and parameters drawn as it draws them. */
import type { Gaussian } from "../dist/maths/mixture.js";
import type { Random } from "../dist/maths/random.js";

export interface Workload {
  readonly units: number;
  readonly samples: number;
  /** Over those of the config with the workload's name. */
  readonly settings: readonly string[];
  unit(index: number, random: Random): Gaussian;
}

const between = (least: number, most: number, random: Random): number => least + (most - least) * random.uniform();

function bump(height: number, width: number, mean: Float64Array): Gaussian {
  return { mass: height * (Math.sqrt(2 * Math.PI) * width) ** mean.length, mean, root: mean.map(() => width) };
}

const KDV_PERIOD = 60;

function soliton(index: number, random: Random): Gaussian {
  return bump(0.2, KDV_PERIOD / (Math.SQRT2 * Math.PI * between(8, 25, random)), Float64Array.of(index - 6));
}

function cloud(dimension: number, units: number, samples: number): Workload {
  const settings = ["network.type=gaussian", "network.covariance=isotropic", "sampler.type=mixture", "sampler.kappa=1"];
  const unit = (_: number, random: Random): Gaussian => {
    const mean = random.normals(dimension).map((z) => 2 + 0.2 * z);
    return bump(between(0.5, 1, random), Math.SQRT1_2 / between(2, 3, random), mean);
  };
  return { units, samples, settings, unit };
}

export const WORKLOADS = {
  kdv: {
    units: 10,
    samples: 1000,
    settings: ["network.type=periodic-gaussian", "sampler.type=uniform"],
    unit: soliton,
  },
  "advection-time": cloud(5, 50, 1000),
  "particles-aharmonic": cloud(8, 40, 5000),
} satisfies Record<string, Workload>;

export type Size = keyof typeof WORKLOADS;
