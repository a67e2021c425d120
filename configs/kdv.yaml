# yaml-language-server: $schema=../schemas/config.schema.json
description: Two Korteweg-de Vries solitons collide and part again
pde:
  domain: { type: periodic, lower: -20, upper: 40 }
  define:
    k1: 1
    k2: sqrt(5)
    wave1: exp(k1*x - k1^3*t)
    wave2: exp(k2*x - k2^3*t + 10.73)
    f: 1 + wave1 + wave2 + ((k1 - k2)/(k1 + k2))^2*wave1*wave2
  rhs: -diff(u, x, 3) - 6*u*diff(u, x)
  exact: 2*diff(log(f), x, 2) # also the initial condition
time: { end: 4 }

network: { type: periodic-gaussian, units: 10 }
fit: { samples: 400, iterations: 150, replicates: 4, tolerance: 2.5e-5 }
sampler: { type: uniform, samples: 1000 }
integrator: { type: rk45, rtol: 1e-6 }
output: { every: 0.05, points: 360 }

variants:
  # Linear Galerkin with as many unknowns: the units stay where they are.
  linear-equidistant:
    network: { units: 30, frozen: equidistant }
    fit: { replicates: 2 }
    output: { components: true }
  linear-fitted:
    network: { units: 30, frozen: fitted }
    fit: { replicates: 2 }
    output: { components: true }
  best:
    network: { units: 48 }
    fit: { samples: 1000, iterations: 2000, replicates: 1, tolerance: 1e-9 }
    sampler: { samples: 600 }
    integrator: { type: esdirk4, rtol: 1e-9 }
