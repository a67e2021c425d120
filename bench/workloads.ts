/** What is timed: the three sizes of baseline.py, with parameters drawn as it draws them, and the large networks. */
import type { Gaussian } from "../dist/maths/mixture.js";
import type { Random } from "../dist/maths/random.js";
import type { Bounds } from "../dist/problem/problem.js";
import type { Network } from "../dist/solver/network/network.js";

export interface Workload {
  readonly file: string;
  readonly settings: readonly string[];
  theta(network: Network, units: number, bounds: Bounds | undefined, random: Random): Float64Array;
}

/** Gaussian networks are placed by their units alone. */
function placed(unit: (index: number, random: Random, units: number) => Gaussian): Workload["theta"] {
  return (network, count, _, random) => {
    const units = Array.from({ length: count }, (_, index) => unit(index, random, count));
    return network.guess({ units, region: { lower: [], upper: [] } }, random);
  };
}

const between = (least: number, most: number, random: Random): number => least + (most - least) * random.uniform();

function bump(height: number, width: number, mean: Float64Array): Gaussian {
  return { mass: height * (Math.sqrt(2 * Math.PI) * width) ** mean.length, mean, root: mean.map(() => width) };
}

const KDV_PERIOD = 60;

function soliton(index: number, random: Random): Gaussian {
  return bump(0.2, KDV_PERIOD / (Math.SQRT2 * Math.PI * between(8, 25, random)), Float64Array.of(index - 6));
}

function cloud(name: string, dimension: number, units: number): Workload {
  const network = ["network.type=gaussian", "network.covariance=isotropic", `network.units=${units}`];
  return {
    file: `configs/${name}.yaml`,
    settings: [...network, "sampler.type=mixture", "sampler.kappa=1", "galerkin.metric=sampled"],
    theta: placed((_, random) => {
      const mean = random.normals(dimension).map((z) => 2 + 0.2 * z);
      return bump(between(0.5, 1, random), Math.SQRT1_2 / between(2, 3, random), mean);
    }),
  };
}

const TORUS = "bench/torus.yaml";
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Evenly spread over the torus, with a width of so many times their spacing. A fit starts them at 1. */
function lattice(width: number): Workload {
  return {
    file: TORUS,
    settings: ["network.type=periodic-gaussian", "network.covariance=isotropic"],
    theta: placed((index, random, units) => {
      const mean = Float64Array.of(index / units, (index * GOLDEN) % 1).map((share) => 2 * Math.PI * share);
      return bump(between(0.5, 1, random), (2 * Math.PI * width) / Math.sqrt(units), mean);
    }),
  };
}

/** A deep network as a fit starts it, with random coefficients. */
const randomLayers: Workload["theta"] = (network, units, bounds, random) => {
  const theta = network.guess({ units: [], region: bounds as Bounds }, random);
  theta.set(random.normals(units));
  return theta;
};

export const WORKLOADS = {
  kdv: {
    file: "configs/kdv.yaml",
    settings: ["network.type=periodic-gaussian", "network.units=10", "sampler.type=uniform", "galerkin.metric=sampled"],
    theta: placed(soliton),
  },
  "advection-time": cloud("advection-time", 5, 50),
  "particles-aharmonic": cloud("particles-aharmonic", 8, 40),
  "wide units": lattice(1),
  "narrow units": lattice(0.5),
  deep: { file: TORUS, settings: ["network.type=mlp", "sampler.samples=10000"], theta: randomLayers },
} satisfies Record<string, Workload>;

export type WorkloadName = keyof typeof WORKLOADS;
