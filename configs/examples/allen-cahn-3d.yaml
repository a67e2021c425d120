# yaml-language-server: $schema=../../schemas/config.schema.json
description: Allen-Cahn in three dimensions, where a gentle wave separates into two interwoven phases
pde:
  dimension: 3
  domain: { type: periodic, lower: -pi, upper: pi }
  rhs: 0.2*laplace(u) + u - u^3
  initial: 0.2*sum(j, cos(x[j]))
time: { end: 2 }
tolerance: 1e-2
output: { every: 0.5 }
