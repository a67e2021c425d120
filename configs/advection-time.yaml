# yaml-language-server: $schema=../schemas/config.schema.json
description: Two packets in five dimensions, carried by a velocity that varies in time
pde:
  dimension: 5
  domain: { type: unbounded }
  velocity: i*(sin((2 + 2*(i - 1)/d)*pi*t) + 5/4)
  initial:
    gaussians:
      - { weight: 1, mean: 1.1, variance: 2*i/200 }
      - { weight: 1, mean: 3/4*(1.5 - (-1)^i*i/(d + 1)), variance: (d + 1 - i)/200 }
time: { end: 2 }

network: { type: gaussian, units: 50, covariance: isotropic }
fit: { samples: 10000, iterations: 100, replicates: 2 }
sampler: { type: mixture, kappa: 1, samples: 1000 }
galerkin: { metric: sampled }
integrator: { type: rk45, rtol: 1e-4 }
output: { every: 0.01 }

variants:
  # Samples that ignore the solution. The few that hit it defeat step control and the choice of λ, hence both are set.
  static:
    sampler: { type: uniform, lower: 0, upper: 15, samples: 1e5 }
    galerkin: { regularization: 1e-3 }
    integrator: { minStep: 0.02 }
    output: { every: 0.02 }
  # Two diagonal Gaussians hold this solution exactly.
  best:
    network: { units: 2, covariance: diagonal }
    galerkin: { metric: l2 }
    integrator: { rtol: 1e-10 }
