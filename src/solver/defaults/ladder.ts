/** The networks to try for a problem, smallest first. Whatever a config does set holds on every rung. */
import type { Problem } from "../../problem/problem.ts";
import type { MethodRequest } from "../../schema/method.ts";
import { defaultImposition, type Imposition } from "../boundary/boundary.ts";
import type { NetworkSettings } from "../method.ts";
import { sampledRegion } from "../sampler/sampler.ts";
import { canServeAsTemplate, decaysWithin } from "../traits.ts";

type Type = NetworkSettings["type"];

/** Units that fill a region, by dimension; in two and three they are squares and cubes, to make a lattice. */
const FILLING = [
  [12, 18, 27, 40, 60, 90, 135, 200],
  [16, 36, 64, 100, 144, 196, 256],
  [27, 64, 125, 216],
];
/**
 * Moving units can all leave a place where they are needed later, or scatter when the solution passes through zero.
 * Fixed ones cannot, so lattices of these sizes take turns with them once the first few rungs have not sufficed.
 */
const LATTICES = [
  [48, 96, 192, 384],
  [256, 576, 1024],
];
const FIRST_LATTICE_RUNG = 2;
/** Units that follow a packet, for each Gaussian that it starts as. */
const FOLLOWING = [1, 2, 4, 8, 12, 18, 27, 40, 60, 90, 135];
const TANH_UNITS = [6, 9, 13, 18, 24];
const COPIES = [1, 3, 8];
/** Beyond this, a full covariance has too many parameters. */
const LARGEST_FULL_DIMENSION = 24;
const COSTLY_FULL_DIMENSION = 12;
const MOST_PARAMETERS = 1500;

export function ladderOf(problem: Problem, request: MethodRequest): NetworkSettings[] {
  const given = request.network ?? {};
  const types = given.type ? [given.type] : typesFor(problem, request);
  if (given.units)
    return [settingsFor(problem, request, types.find((type) => type !== "template") ?? types[0], given.units)];
  const rungs = types.flatMap((type) =>
    sizesFor(problem, request, type).map((units) => settingsFor(problem, request, type, units)),
  );
  const lattices =
    !problem.domain.bounds || Object.keys(given).length > 0 || request.galerkin
      ? []
      : (LATTICES[problem.dimension - 1] ?? []);
  return rungs.flatMap((rung, k) => {
    // Many packets need no correlations, and in many dimensions those are most of the parameters.
    if (rung.covariance === "full" && !given.covariance && problem.dimension >= COSTLY_FULL_DIMENSION)
      return [{ ...rung, covariance: "diagonal" as const }, rung];
    const units = lattices[k - FIRST_LATTICE_RUNG];
    return units ? [rung, { ...rung, units, frozen: "equidistant" as const }] : [rung];
  });
}

function typesFor(problem: Problem, { network = {}, sampler = {}, galerkin = {} }: MethodRequest): Type[] {
  const { domain, dimension, fields } = problem;
  const bumps = domain.periods.some(Boolean) ? "periodic-gaussian" : "gaussian";
  if (network.layers) return ["mlp"];
  if (network.covariance || network.nonnegative || network.frozen || galerkin.metric === "kl") return [bumps];
  if (!domain.bounds) {
    const window = sampledRegion(problem, sampler);
    return !window || fields[0].initialMixture || decaysWithin(problem, window) ? ["gaussian"] : ["mlp"];
  }
  if (dimension <= 2) return [bumps];
  return [...(canServeAsTemplate(problem) ? ["template" as const] : []), bumps, "mlp"];
}

function sizesFor(problem: Problem, request: MethodRequest, type: Type): number[] {
  const { domain, dimension: d, fields } = problem;
  if (type === "mlp") return TANH_UNITS;
  if (type === "template") return COPIES;
  if (domain.bounds && d <= 2) return FILLING[d - 1];
  if (request.network?.frozen) return FILLING[Math.min(d, 3) - 1];
  const { covariance } = settingsFor(problem, request, type, 1);
  const perUnit = fields.length + d + { isotropic: 1, diagonal: d, full: (d * (d + 1)) / 2 }[covariance ?? "isotropic"];
  const parts = fields[0].initialMixture?.length ?? 1;
  const most = !domain.bounds ? MOST_PARAMETERS : MOST_PARAMETERS / 5;
  return FOLLOWING.map((units) => units * parts).filter((units, rung) => rung === 0 || units * perUnit <= most);
}

function settingsFor(
  problem: Problem,
  { network: given, galerkin }: MethodRequest,
  type: Type,
  units: number,
): NetworkSettings {
  const { domain, dimension: d, form } = problem;
  // A template meets Dirichlet data by itself or not at all: multiplied by a bubble, it is no longer u₀.
  const imposition = (): Imposition => (type === "template" ? "penalty" : defaultImposition(problem));
  const common = {
    type,
    units,
    ...(domain.faces.length > 0 && { boundary: imposition() }),
  };
  if (type === "template" || type === "formula" || type === "derived") return { ...common, ...given };
  if (type === "mlp") return { ...common, layers: 2, ...given };

  const full = !domain.bounds && d <= LARGEST_FULL_DIMENSION && galerkin?.assembly !== "exact";
  const covariance = full ? "full" : "diagonal";
  const density = form.type === "fokker-planck" && !domain.bounds && !given?.frozen;
  return { ...common, ...(d > 1 && { covariance }), nonnegative: density || galerkin?.metric === "kl", ...given };
}
