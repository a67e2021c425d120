import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { buildInBoundary } from "./boundary.ts";
import { gaussianNetwork } from "./gaussian.ts";
import { mlpNetwork } from "./mlp.ts";
import type { Network } from "./network.ts";
import { periodicGaussianNetwork } from "./periodic-gaussian.ts";
import { templateNetwork } from "./template.ts";

const NETWORKS: Record<NetworkSettings["type"], (problem: Problem, settings: NetworkSettings) => Network> = {
  gaussian: gaussianNetwork,
  "periodic-gaussian": periodicGaussianNetwork,
  mlp: mlpNetwork,
  template: templateNetwork,
};

export function createNetwork(problem: Problem, settings: NetworkSettings): Network {
  const network = NETWORKS[settings.type](problem, settings);
  const { domain, fields } = problem;
  if (domain.type === "unbounded") return network;

  // Confined to a domain, Gaussian units no longer have their closed-form masses and moments.
  const { mixture, envelope, ...confined } = network;
  const outputs = network.outputs.map((output, k) => {
    const { boundary } = fields[k];
    return boundary && settings.boundary === "built-in" ? buildInBoundary(output, boundary, domain) : output;
  });
  return { ...confined, outputs };
}
