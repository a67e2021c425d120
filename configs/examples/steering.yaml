# yaml-language-server: $schema=../../schemas/config.schema.json
description: The least cost of steering a noisy state in 30 dimensions to the nearer of two targets
pde:
  dimension: 30
  domain: { type: unbounded, focus: { mean: 0, variance: 0.1 } } # where the state may start
  define:
    left: sum(i, (x[i] + 1/sqrt(i))^2)/4
    right: sum(i, (1 + i/d)*(x[i] - 1/i)^2)/6
  # dX = a dt + dW, at the cost |a|²/2 per unit of time. The best a is −∇u.
  rhs: sum(i, diff(u, x[i])^2)/2 - laplace(u)/2
  terminal: min(left, right)
time: { start: 1, end: 0 }
