# yaml-language-server: $schema=../schemas/config.schema.json
description: Allen-Cahn walls under a potential that changes sign
pde:
  domain: { type: periodic, lower: 0, upper: 2*pi }
  rhs: 0.05*diff(u, x, 2) + (1.05 + t*sin(x))*(u - u^3)
  initial: exp(-10*sin((x - 0.5)/2)^2) - exp(-10*sin((x - 4.4)/2)^2)
time: { end: 12 }

network: { type: mlp, layers: 3, units: 2 }
# So small a network ends within 1e-2 from about one fit in ten, and no fit shows that at the start. A pilot run
# of ngal's default method tells which trial went well. With `select: test` and no `accept`, expect 3e-2 or worse.
fit: { samples: 400, iterations: 200, replicates: 160, select: pilot, accept: 8e-3 }
sampler: { type: uniform, samples: 1000 }
integrator: { type: backward-euler, step: 1e-2 }
reference: { type: grid }
output: { every: 0.1, components: true }

variants:
  # Linear Galerkin with as many unknowns as the network has features.
  linear-equidistant:
    network: { type: periodic-gaussian, units: 16, frozen: equidistant }
    fit: { replicates: 1, select: test, accept: null }
  best:
    network: { type: periodic-gaussian, units: 40 }
    fit: { select: test, accept: null, samples: 2000, replicates: 2, iterations: 300, tolerance: 1e-8 }
    integrator: { type: esdirk4, rtol: 1e-8 }
    output: { components: false }
