# yaml-language-server: $schema=../schemas/config.schema.json
description: Allen-Cahn walls under a potential that changes sign
pde:
  domain: { type: periodic, lower: 0, upper: 2*pi }
  rhs: 0.05*diff(u, x, 2) + (1.05 + t*sin(x))*(u - u^3)
  initial: exp(-10*sin((x - 0.5)/2)^2) - exp(-10*sin((x - 4.4)/2)^2)
time: { end: 12 }

network: { type: mlp, layers: 3, units: 2 }
# Fits that look alike at the start part ways later, so a trial run picks one.
fit: { replicates: 40, select: trial }
sampler: { type: uniform, samples: 1000 }
integrator: { type: backward-euler, step: 1e-2 }
reference: { type: grid }
output: { every: 0.1, components: true }

variants:
  # Linear Galerkin with as many unknowns as the network has features.
  linear-equidistant:
    network: { type: periodic-gaussian, units: 16, frozen: equidistant }
    fit: { replicates: 1, select: test }
  best:
    network: { type: periodic-gaussian, units: 40 }
    fit: { select: test, replicates: 2, iterations: 300, tolerance: 1e-8 }
    integrator: { type: esdirk4, rtol: 1e-8 }
    output: { components: false }
