# yaml-language-server: $schema=../schemas/config.schema.json
description: The density of eight repelling particles in a moving quartic trap
pde:
  dimension: 8
  domain: { type: unbounded }
  define:
    trap: 5/4*(sin(pi*t) + 3/2)
    alpha: -1/2
  drift: (trap - x[i])^3 + alpha/d*sum(j, x[j] - x[i])
  diffusion: 0.01
  initial:
    gaussians:
      - { weight: 1, mean: 0.9 + 2.1*(i - 1)/(d - 1), variance: 0.1 }
time: { end: 8 }

network: { type: gaussian, units: 40, covariance: isotropic, nonnegative: true }
fit: { samples: 20000, iterations: 8, replicates: 1 }
sampler: { type: mixture, kappa: 2, samples: 5000 }
galerkin: { metric: kl }
integrator: { type: backward-euler, step: 1e-3 }
reference: { type: monte-carlo, paths: 100000 }
output: { every: 0.05 }

variants:
  # Samples that ignore the solution. Their error dwarfs that of the longer step, which saves time.
  static:
    sampler: { type: uniform, lower: 0, upper: 5, samples: 5000 }
    galerkin: { metric: sampled }
    integrator: { step: 5e-3 }
  best:
    tolerance: 0.1
    network: { type: log-ridge, maxUnits: 16 }
    sampler: { type: paths, samples: 30000 }
    fit: null
    galerkin: null
    integrator: null
    output: { every: 0.1 }
