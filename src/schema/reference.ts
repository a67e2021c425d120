/** The sections that say what a run is compared with and what it writes. */
import type { Static } from "@sinclair/typebox";
import { choice, expression, flag, named, POSITIVE, real, section, whole } from "./parts.ts";

export const reference = section("An independent solution to measure errors against. The solver never sees it.", {
  type: choice(
    "Default: exact if stated, characteristics for a velocity, moments for a linear drift, otherwise none.",
    ["exact", "grid", "characteristics", "moments", "monte-carlo", "feynman-kac", "none"],
  ),
  points: whole("grid: points in space. Default: doubled until the solution is resolved.", {
    minimum: 16,
    maximum: 16_384,
  }),
  paths: whole("monte-carlo, feynman-kac: simulated paths. Default: 100000.", { minimum: 100, maximum: 100_000_000 }),
  step: real("monte-carlo, feynman-kac: the longest time step. Default: chosen from the drift.", POSITIVE),
  scheme: choice("monte-carlo: the time stepping, of weak order two or one. Default: heun.", [
    "heun",
    "euler-maruyama",
  ]),
  kdeSamples: whole("Samples behind the kernel density estimate of entropy; 0 leaves it out. Default: 5000.", {
    minimum: 0,
    maximum: 1_000_000,
  }),
});

export const output = section("What a run writes.", {
  every: real(
    "The time between saved solutions. Default: a hundredth of the span; a twentieth with a focus.",
    POSITIVE,
  ),
  points: whole("Points per axis in solution.csv and marginals.csv. Default: 512 in one dimension, 64 in two.", {
    minimum: 2,
    maximum: 16_384,
  }),
  components: flag("In one dimension, writes components.csv: the units, or a deep network's last layer."),
  integrals: named(
    "Integrals over the domain to write to integrals.csv, by name. Conserved ones are written too.",
    expression("The integrand. It may hold t, x, the fields and their derivatives."),
  ),
});

export type ReferenceRequest = Static<typeof reference>;
export type OutputRequest = Static<typeof output>;
