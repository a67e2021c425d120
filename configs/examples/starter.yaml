# yaml-language-server: $schema=../../schemas/config.schema.json
description: A short config to edit, with the optional sections in comments

# Only pde and time are needed. `ngal validate` shows the equation as understood and the defaults chosen for it.
pde:
  dimension: 1
  domain: { type: periodic, lower: 0, upper: 2*pi }
  # domain: { type: unbounded }
  # domain: { type: box, lower: 0, upper: pi, boundary: { dirichlet: 0 } }
  define: { nu: 0.1 }
  rhs: nu*diff(u, x, 2) - u*diff(u, x) # du/dt; in more dimensions use x[1], x[2], sum(i, ...) and laplace(u)
  initial: sin(x)
  # exact: an expression in t and x, if you know the solution; the run then reports its error against it

time: { end: 1 }

# To choose a setting yourself, uncomment its line. Keys that you leave out keep their defaults.
# seed: 0
# network: { type: mlp, layers: 2, units: 8 }
# fit: { type: levenberg-marquardt, samples: 1000, replicates: 4 }
# sampler: { type: uniform, samples: 1000 }
# galerkin: { regularization: 1e-8 }
# integrator: { type: rk45, rtol: 1e-6, atol: 1e-6 }
# reference: { type: grid }
# output: { every: 0.02 }

# Overlays, chosen with --variant:
# variants:
#   thin: { pde: { define: { nu: 0.05 } } }
