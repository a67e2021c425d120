import type { Problem } from "../../problem/problem.ts";
import { changeLazily } from "../../support/lazy.ts";
import { keepsUnitsLocal, withBoundary } from "../boundary/boundary.ts";
import type { NetworkChoice, NetworkSettings } from "../method.ts";
import { derivedNetwork } from "./derived/derived.ts";
import { formulaNetwork } from "./formula.ts";
import { gaussianNetwork } from "./gaussian.ts";
import { relabelled } from "./layout.ts";
import { mlpNetwork } from "./mlp.ts";
import type { Network } from "./network.ts";
import { periodicGaussianNetwork } from "./periodic-gaussian.ts";
import { logRidgeNetwork } from "./ridge-network.ts";
import { templateNetwork } from "./template.ts";

const NETWORKS: Record<NetworkSettings["type"], (problem: Problem, settings: NetworkSettings) => Network> = {
  gaussian: gaussianNetwork,
  "periodic-gaussian": periodicGaussianNetwork,
  mlp: mlpNetwork,
  "log-ridge": logRidgeNetwork,
  template: templateNetwork,
  derived: derivedNetwork,
  formula: formulaNetwork,
};

/** With `labels`, the network has one unit for each, and its parameters are named by them instead of 1, 2, 3, ... */
export function createNetwork(problem: Problem, settings: NetworkChoice, labels?: readonly number[]): Network {
  const units = labels?.length ?? settings.units ?? 1;
  const network = confine(problem, settings, NETWORKS[settings.type](problem, { ...settings, units }));
  return labels ? { ...network, parameterNames: relabelled(network, labels) } : network;
}

/** A run returns to a handful of sizes again and again. */
const KEPT_NETWORKS = 32;

/** The networks of one kind, by their number of units. */
export function networksFor(problem: Problem, settings: NetworkChoice): (units: number) => Network {
  const known = new Map<number, Network>();
  return (units) => {
    if (known.size > KEPT_NETWORKS) known.clear();
    const network = known.get(units) ?? createNetwork(problem, { ...settings, units });
    known.set(units, network);
    return network;
  };
}

/** Completes the network in place, since a copy would have its graphs built and its parameters named. */
function confine(problem: Problem, settings: NetworkChoice, network: Network): Network {
  const { bounds, inside } = problem.domain;
  const separable = Boolean(network.bumps) && settings.covariance === "diagonal" && !network.squared && !inside;
  if (!bounds) return Object.assign(network, { local: Boolean(network.bumps), separable });

  // Confined to a domain, Gaussian units no longer have their closed-form masses and moments.
  const unknown = { mixture: undefined, envelope: undefined };
  changeLazily(network, "outputs", (free) => withBoundary(problem, settings.boundary, free));
  const local = Boolean(network.bumps) && keepsUnitsLocal(problem, settings.boundary);
  return Object.assign(network, unknown, { local, separable });
}
