# yaml-language-server: $schema=../schemas/config.schema.json
description: Two packets in five dimensions, stretched by a flow and brought back
pde:
  dimension: 5
  domain: { type: unbounded }
  velocity: i*(sin((2 + 2*(i - 1)/d)*pi*t) + 3)*(x[i] + 1)/10
  initial:
    gaussians:
      - { weight: 0.1, mean: 2 - (-1)^i*i/12, variance: 3/50 }
      - { weight: 0.1, mean: 1.8 + (-1)^i*i/12, variance: 3/100 }
time: { end: 1, return: true }

network: { type: gaussian, units: 50, covariance: isotropic }
# A longer fit merges the units, which the stretching packets need spread out.
fit: { samples: 10000, iterations: 6, replicates: 1 }
sampler: { type: mixture, kappa: 1, samples: 5000 }
# In the samples' own metric, some seeds end more than 0.1 from where they began.
galerkin: { metric: l2 }
integrator: { type: rk45, rtol: 1e-3 }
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
    fit: { iterations: 20 }
    integrator: { rtol: 1e-10 }
