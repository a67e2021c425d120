description: A deep network carried across the torus, for the error that a subset costs
pde:
  dimension: 2
  domain: { type: periodic, lower: 0, upper: 2*pi }
  velocity: [1, 0.5]
  exact: exp(sin(x1 - t) + cos(x2 - t/2))
time: { end: 0.5 }
network: { type: mlp, layers: 7, units: 25 }
fit: { samples: 2000, iterations: 20, replicates: 1 }
sampler: { samples: 2000 }
integrator: { type: rk4, step: 0.025 }
output: { every: 0.5 }
