import { gridSide } from "../../../problem/domain/box.ts";
import type { Problem } from "../../../problem/problem.ts";
import { LIMITS } from "../../../support/limits.ts";
import type { Method } from "../../method.ts";
import { createNetwork } from "../../network/create.ts";
import { encloses, sampledRegion } from "../../sampler/sampler.ts";
import { checkKeys, refuse } from "./refuse.ts";

export function checkSampling(problem: Problem, { network, sampler, galerkin }: Method): void {
  const { domain, dimension } = problem;
  const gaussianMixture = createNetwork(problem, network).mixture !== undefined;
  const region = sampledRegion(problem, sampler);
  const giveBounds = "give sampler.lower and sampler.upper";
  checkKeys("sampler", sampler);
  refuse(
    sampler.type === "paths",
    "sampler.type",
    "paths serve a log-ridge network, with its own fit and time steps",
    "set network.type: log-ridge, or sampler.type: solution",
  );
  refuse(
    sampler.type === "mixture" && !gaussianMixture,
    "sampler.type",
    `the mixture sampler draws from the units of a gaussian network on an unbounded domain, and this is a ${network.type} network on ${domain.bounds ? "a bounded" : "an unbounded"} domain`,
    "the solution and gradient samplers follow any network",
  );
  refuse(
    !region && (sampler.lower ?? sampler.upper),
    "sampler",
    "an unbounded domain needs both corners of the sampled region",
    giveBounds,
  );
  refuse(
    !region && ["grid", "uniform"].includes(sampler.type),
    "sampler.type",
    `${sampler.type} samples cannot cover an unbounded domain`,
    giveBounds,
  );
  refuse(
    !region && !gaussianMixture && !problem.ansatz,
    "network.type",
    `the type ${network.type} need not decay, so it cannot be sampled on all of space`,
    giveBounds,
  );
  refuse(
    region?.lower.some((lower, i) => !(lower < region.upper[i])),
    "sampler",
    "sampler.lower must be below sampler.upper in every coordinate",
  );
  refuse(
    region && domain.bounds && !encloses(domain.bounds, region),
    "sampler",
    "the sampled region reaches outside the domain",
  );
  refuse(
    sampler.type === "grid" && gridSide(sampler.samples, dimension) < 3,
    "sampler.type",
    `a grid in ${dimension} dimensions needs at least 3^${dimension} samples`,
    "use uniform",
  );
  refuse(
    galerkin.metric === "kl" && !(network.nonnegative && problem.fields.length === 1),
    "galerkin.metric",
    "the Kullback-Leibler metric divides by U, so it needs one field and a non-negative network",
    "set network.nonnegative: true, or galerkin.metric: l2",
  );
}

/** Arrays of one number per sample that are alive at once: for each coordinate, and for each field. */
const COLUMNS = { perCoordinate: 4, perField: 12 };

export function checkMemory({ dimension, fields }: Problem, method: Method): void {
  const gibibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 30)} GiB`;
  for (const name of ["sampler", "fit"] as const) {
    const bytes = 8 * method[name].samples * (COLUMNS.perCoordinate * dimension + COLUMNS.perField * fields.length);
    const message = `these samples need about ${gibibytes(bytes)} of memory, above the limit of ${gibibytes(LIMITS.memoryBytes)}`;
    refuse(bytes > LIMITS.memoryBytes, `${name}.samples`, message);
  }
}
