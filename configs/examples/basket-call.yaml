# yaml-language-server: $schema=../../schemas/config.schema.json
description: A call on a basket of 50 assets with different volatilities, checked by Feynman-Kac
pde:
  dimension: 50
  domain: { type: unbounded, focus: { mean: 100 } } # today's prices
  define:
    r: 0.03
    sigma[i]: 0.15 + 0.3*i/d
  rhs: r*u - sum(i, r*x[i]*diff(u, x[i]) + sigma[i]^2*x[i]^2*diff(u, x[i], 2)/2)
  terminal: max(sum(i, x[i])/d - 105, 0)
time: { start: 1, end: 0 }
reference: { type: feynman-kac }
