/** The kind of network that suits a problem. Whatever a config does set holds. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { defaultImposition, type Imposition } from "../boundary/boundary.ts";
import type { NetworkChoice } from "../method.ts";
import { sampledRegion } from "../sampler/sampler.ts";
import { decaysWithin } from "../traits.ts";

type Type = NetworkChoice["type"];

/** Beyond this, a full covariance has too many parameters. */
const LARGEST_FULL_DIMENSION = 24;

export const gaussiansFor = ({ domain }: Problem): Type =>
  domain.periods.some(Boolean) ? "periodic-gaussian" : "gaussian";

/** Undefined where neither the request nor the domain leaves just one choice. */
export function impliedType(problem: Problem, request: MethodRequest): Type | undefined {
  const { domain, fields } = problem;
  const { network = {}, sampler = {}, galerkin = {} } = request;
  if (network.type) return network.type;
  if (network.layers) return "mlp";
  if (network.covariance || network.nonnegative || network.frozen || galerkin.metric === "kl") {
    return gaussiansFor(problem);
  }
  if (domain.bounds) return undefined;
  const window = sampledRegion(problem, sampler);
  return !window || fields[0].initialMixture || decaysWithin(problem, window) ? "gaussian" : "mlp";
}

export function networkFor(problem: Problem, request: MethodRequest): NetworkChoice {
  const { domain, dimension: d, form } = problem;
  const { network: given, galerkin } = request;
  const type = impliedType(problem, request) ?? gaussiansFor(problem);
  // A template meets Dirichlet data by itself or not at all: multiplied by a bubble, it is no longer u₀.
  const imposition = (): Imposition => (type === "template" ? "penalty" : defaultImposition(problem));
  const common = {
    type,
    ...(given?.units !== undefined && { units: given.units }),
    ...(domain.faces.length > 0 && { boundary: imposition() }),
  };
  if (type === "template" || type === "formula" || type === "derived") return { ...common, ...given };
  if (type === "mlp") return { ...common, layers: 2, ...given };

  const full = !domain.bounds && d <= LARGEST_FULL_DIMENSION && galerkin?.assembly !== "exact";
  const covariance = full ? "full" : "diagonal";
  const density = form.type === "fokker-planck" && !domain.bounds && !given?.frozen;
  return { ...common, ...(d > 1 && { covariance }), nonnegative: density || galerkin?.metric === "kl", ...given };
}
