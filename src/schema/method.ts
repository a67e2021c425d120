/** The sections that say how to solve. Their defaults depend on the problem: see `solver/defaults`. */
import { type Static, Type } from "@sinclair/typebox";
import { LIMITS } from "../support/limits.ts";
import { choice, constantVector, expression, flag, named, POSITIVE, real, section, whole } from "./parts.ts";

const SAMPLE_COUNT = { minimum: 1, maximum: LIMITS.samples };

export const network = section("The function U(θ, x) that stands for the solution.", {
  type: choice(
    "The kind of network; a template is made of shifted copies of the initial condition, and a derived network, for a focus, of that condition with its constants set free; log-ridge is for densities in many dimensions. Default: chosen from the domain and the dimension.",
    ["gaussian", "periodic-gaussian", "mlp", "template", "log-ridge", "derived", "formula"],
  ),
  units: whole("Units (per layer), for the whole run. Default: they come and go as the tolerance needs.", {
    minimum: 1,
    maximum: LIMITS.parameters,
  }),
  maxUnits: whole("Where growth stops. The run then goes on, and warns if the tolerance is out of reach.", {
    minimum: 1,
    maximum: LIMITS.parameters,
  }),
  formula: Type.Unsafe<string | number | Record<string, string | number>>({
    type: ["string", "number", "object"],
    format: "expression",
    additionalProperties: expression("The formula of this field."),
    description: "Your own network: an expression in x, t and the parameters, or for a system one for each field.",
  }),
  parameters: named("The formula's parameters, by name.", real("The value from which the fit starts.")),
  quadratic: choice("The quadratic in a derived network. Default: as the residual asks.", ["none", "diagonal", "full"]),
  layers: whole("Hidden layers of an mlp.", { minimum: 1, maximum: 16 }),
  covariance: choice("The shape of a Gaussian unit.", ["isotropic", "diagonal", "full"]),
  nonnegative: flag("Keeps every Gaussian unit positive, as a density needs."),
  frozen: choice(
    "Linear Galerkin: only coefficients move; features are equidistant, fitted to the initial condition, or adaptive: born and pruned as the tolerance needs, which is the default in up to three dimensions.",
    ["equidistant", "fitted", "adaptive"],
  ),
  boundary: choice("How a box's boundary condition is imposed. Default: built in where that can be done.", [
    "built-in",
    "penalty",
  ]),
});

export const fit = section("The fit of the network to the initial condition.", {
  type: choice("The optimiser.", ["levenberg-marquardt", "adam"]),
  samples: whole("Training samples; as many again are test samples.", SAMPLE_COUNT),
  iterations: whole("Iterations at most, for each replicate."),
  replicates: whole("Random starts at most; the best is kept."),
  tolerance: real("The relative error at which a fit is good enough.", { minimum: 0 }),
  select: choice(
    "What makes a replicate the best: the least error on test samples, the least estimated error in a trial run, or the trial run nearest to a pilot run on the default method. The default is `trial` where `accept` is given, else `test`.",
    ["test", "trial", "pilot"],
  ),
  accept: real(
    "The first replicate whose trial run ends with an estimated error, or a distance from the pilot, below this is kept at once.",
    POSITIVE,
  ),
  learningRate: real("Adam's first learning rate; it falls to zero along a half cosine.", POSITIVE),
});

export const sampler = section("Where the equation is enforced.", {
  type: choice("The measure that samples are drawn from.", [
    "grid",
    "uniform",
    "mixture",
    "solution",
    "gradient",
    "residual",
    "paths",
  ]),
  samples: whole("Samples for each estimate of M and F.", SAMPLE_COUNT),
  kappa: real("Mixture samples are this many times as wide as the network's units.", POSITIVE),
  lower: constantVector("The lower corner of the sampled region. Default: the domain's."),
  upper: constantVector("The upper corner of the sampled region. Default: the domain's."),
});

export const galerkin = section("The linear system M θ' = F.", {
  metric: choice("The norm of the residual: the sampler's own measure, Lebesgue, or Kullback-Leibler.", [
    "sampled",
    "l2",
    "kl",
  ]),
  assembly: choice(
    "Whether M and F are estimated from samples, integrated in closed form, or replaced by the equations for the moments of each Gaussian of a density.",
    ["sampled", "exact", "moments"],
  ),
  solver: choice("M as a matrix, or by its products in conjugate gradients. Default: by the network's size.", [
    "dense",
    "matrix-free",
  ]),
  subset: whole("Each step moves only so many parameters, drawn at random. Default: all.", {
    minimum: 1,
    maximum: LIMITS.denseUnknowns,
  }),
  regularization: real(
    "Added to the diagonal of M, relative to its mean over each kind of parameter. Default: adapts during the run.",
    {
      minimum: 0,
    },
  ),
});

export const integrator = section("The time stepping.", {
  type: choice("The scheme. Default: explicit or implicit, by the equation's order.", [
    "euler",
    "rk4",
    "rk45",
    "backward-euler",
    "esdirk4",
  ]),
  step: real("The step of a fixed-step scheme.", POSITIVE),
  solver: choice("How backward Euler solves each step.", ["gauss-newton", "adam"]),
  stepping: choice(
    "What backward Euler steps. Stepping the parameters moves a packet without smearing it; stepping the solution is safer when parameters are redundant. Default: parameters for Gaussians on an unbounded domain.",
    ["parameters", "solution"],
  ),
  iterations: whole("Adam's iterations in each step."),
  learningRate: real("Adam's first learning rate in each step.", POSITIVE),
  rtol: real("The relative tolerance of an adaptive scheme.", POSITIVE),
  atol: real("The absolute tolerance of an adaptive scheme.", { minimum: 0 }),
  minStep: real("An adaptive scheme takes a step this short even if it misses the tolerance.", POSITIVE),
  maxStep: real("The longest step of an adaptive scheme.", POSITIVE),
});

export const tolerance = real(
  "The relative L2 error that the run is to stay below, for each field on its own scale. Default: 1e-3, or none with network.units.",
  { exclusiveMinimum: 0, maximum: 0.5 },
);

export const methodSections = { tolerance, network, fit, sampler, galerkin, integrator };

/** The method as a config states it: anything may be left out. */
export type MethodRequest = { [Name in keyof typeof methodSections]?: Static<(typeof methodSections)[Name]> };
